import { InputError } from '@beambench/kernel';
import { InstrumentError, quote } from '../../errors.js';
import { line } from '../../link/frames.js';
import type { Link } from '../../link/link.js';
import type { Bank } from '../banks.js';

/** RCDAT-6000-90 is one channel to 6000 MHz and 90 dB; RC4DAT-6G-95 is four, to 6 GHz. */
const MODEL = /^R[CU](\d*)DAT-(\d+)(G?)-(\d+)/i;

export interface MiniCircuitsSettings {
  readonly model: string;
  /** Default 0.25. */
  readonly stepDb?: number;
}

interface MiniCircuitsModel {
  readonly perUnit: number;
  readonly bandHz: readonly [number, number];
  /** As many as stay within its range. */
  readonly bits: number;
  readonly stepDb: number;
}

export function miniCircuitsModel({ model, stepDb = 0.25 }: MiniCircuitsSettings): MiniCircuitsModel {
  const match = MODEL.exec(model);
  if (!match)
    throw new InputError(`"${model}" is not a Mini-Circuits model such as RCDAT-6000-90 or RC4DAT-6G-95`);
  const [, channels, top, giga, rangeDb] = match;
  return {
    perUnit: Number(channels || 1),
    bandHz: [0, Number(top) * (giga ? 1e9 : 1e6)],
    bits: Math.floor(Math.log2(Number(rangeDb) / stepDb + 1)),
    stepDb,
  };
}

/** Ethernet attenuators of one model, over their Telnet port. The channels run through them in order. */
export async function connectMiniCircuits(
  links: readonly Link[],
  settings: MiniCircuitsSettings,
): Promise<Bank> {
  const { perUnit, stepDb } = miniCircuitsModel(settings);
  const ask = (link: Link, command: string): Promise<string> => link.ask(`${command}\r\n`, line);

  for (const link of links) {
    const model = (await ask(link, ':MN?')).replace(/^MN=/, '');
    if (model.toUpperCase() !== settings.model.toUpperCase()) {
      throw new InstrumentError(
        link.name,
        `says it is ${quote(model)}, not ${quote(settings.model)}. Check the address and the model.`,
      );
    }
  }

  const unitOf = (channel: number): Link => links[Math.floor(channel / perUnit)];
  const prefixOf = (channel: number): string => (perUnit === 1 ? ':' : `CHAN:${(channel % perUnit) + 1}:`);
  const settingsDb: number[] = [];

  async function check(channel: number, remedy: string): Promise<void> {
    const reply = await ask(unitOf(channel), `${prefixOf(channel)}ATT?`);
    if (Math.abs(Number(reply) - settingsDb[channel]) < 1e-3) return;
    throw new InstrumentError(
      unitOf(channel).name,
      `was set to ${settingsDb[channel]} dB but has ${quote(reply)}. ${remedy}`,
    );
  }

  async function set(codes: readonly number[], signal?: AbortSignal): Promise<void> {
    for (const [i, code] of codes.entries()) {
      signal?.throwIfAborted();
      settingsDb[i] = Number((code * stepDb).toFixed(3));
      // What a set answers is not known for sure, so the value is read back.
      await ask(unitOf(i), `${prefixOf(i)}SETATT${perUnit === 1 ? '=' : ':'}${settingsDb[i]}`);
      await check(i, 'Check that stepDb is one of its steps.');
    }
  }

  async function confirm(): Promise<void> {
    for (const i of settingsDb.keys()) await check(i, 'Has it lost power, or another program set it?');
  }
  return { identity: `${links.length} × ${settings.model}`, set, confirm };
}
