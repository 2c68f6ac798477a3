import { type ChannelCodes, InputError } from '@beambench/kernel';
import { InstrumentError, quote } from '../errors.js';
import { completeLines } from '../link/frames.js';
import type { Link } from '../link/link.js';
import { checkCodes } from './banks.js';
import type { Beamformer } from './role.js';
import { wait } from '../wait.js';
import { fieldsOf, fill } from './template.js';

/** A lab's own board, which takes one line of text for each setting. */
export interface TextBoardSettings {
  readonly channels: number;
  /** The board's number for the channel at the array's −x end. Default 1. */
  readonly firstChannel?: number;
  /** `command` uses `{channel}`, and `{code}` or `{deg}`. A negative step means that codes add delay. */
  readonly phase: { readonly command: string; readonly bits: number; readonly stepDeg: number };
  /** `command` uses `{channel}`, and `{code}` or `{db}`. */
  readonly attenuation?: { readonly command: string; readonly bits: number; readonly stepDb: number };
  /** Sent after the last channel, if the board applies its settings only then. */
  readonly latch?: string;
  /** Asks for one line that names the board. */
  readonly identify?: string;
  /** What the board prints when it starts. Without this or `identify`, a restart goes unnoticed. */
  readonly banner?: string;
  /** The answer to every setting, which may use the command's fields. Null for a board that gives none. */
  readonly reply: string | null;
  /** Whether the board repeats each command before it answers. */
  readonly echo?: boolean;
  /** Default LF. */
  readonly lineEnd?: string;
  /** For a board that restarts when its port is opened. Default 0. */
  readonly startupMs?: number;
  /** Default 0. */
  readonly settleMs?: number;
}

interface Exchange {
  readonly command: string;
  readonly reply: string | null;
}

export async function connectTextBoard(link: Link, settings: TextBoardSettings): Promise<Beamformer> {
  const { channels, phase, attenuation, identify, echo = false, lineEnd = '\n' } = settings;
  checkTemplates(settings);
  // Begun only once a beam is set, so that the banner from opening the port does not count.
  let checkLink: (() => void) | undefined;

  const ask = (command: string, signal?: AbortSignal): Promise<string> =>
    link.ask(command + lineEnd, (received) => completeLines(received).at(echo ? 1 : 0), { signal });

  async function apply(codes: readonly ChannelCodes[], signal?: AbortSignal): Promise<void> {
    for (const { command, reply } of exchangesFor(codes, settings)) {
      if (reply === null) {
        await link.send(command + lineEnd);
        continue;
      }
      const answer = await ask(command, signal);
      if (answer !== reply) {
        throw new InstrumentError(
          link.name,
          `answered ${quote(command)} with ${quote(answer)}, not ${quote(reply)}, so the beam is only partly set. ` +
            'Check the commands and the reply in the BENCH file.',
        );
      }
    }
    checkLink ??= link.watch(settings.banner);
    await wait(settings.settleMs ?? 0, signal);
  }

  /** A board that is starting is deaf, so a question finds it out before its banner does. */
  async function confirm(): Promise<void> {
    if (identify !== undefined) await ask(identify);
    checkLink?.();
  }

  await wait(settings.startupMs ?? 0);
  const identity = identify === undefined ? 'text board' : await ask(identify);
  return {
    identity,
    channels,
    resolution: { phase, attenuation },
    apply,
    confirm,
    release: () => Promise.resolve(),
  };
}

/** All of them before the first is sent, so that a bad code leaves the board as it was. */
function exchangesFor(codes: readonly ChannelCodes[], settings: TextBoardSettings): Exchange[] {
  const { firstChannel = 1, phase, attenuation, latch, reply } = settings;
  checkCodes(codes, settings);

  function exchange(command: string, values: Record<string, number>): Exchange {
    return { command: fill(command, values), reply: reply && fill(reply, values).trim() };
  }

  const exchanges = codes.flatMap((code, i) => [
    exchange(phase.command, valuesFor(phase, firstChannel + i, code.phase)),
    ...(attenuation
      ? [exchange(attenuation.command, valuesFor(attenuation, firstChannel + i, code.attenuation))]
      : []),
  ]);
  return latch === undefined ? exchanges : [...exchanges, exchange(latch, {})];
}

type Part = NonNullable<TextBoardSettings['phase' | 'attenuation']>;

function valuesFor(part: Part, channel: number, code: number): Record<string, number> {
  return 'stepDeg' in part
    ? { channel, code, deg: code * Math.abs(part.stepDeg) }
    : { channel, code, db: code * part.stepDb };
}

function checkTemplates(settings: TextBoardSettings): void {
  for (const part of [settings.phase, settings.attenuation]) {
    if (!part) continue;
    const fields = fieldsOf(part.command);
    if (settings.channels > 1 && !fields.includes('channel')) {
      throw new InputError(`the board's command "${part.command}" does not say which {channel} to set`);
    }
    if (fields.every((name) => name === 'channel')) {
      throw new InputError(`the board's command "${part.command}" does not say which {code} to set`);
    }
    // The simulation would have a state that the board was never told of.
    const commands = Array.from({ length: 2 ** part.bits }, (_, code) =>
      fill(part.command, valuesFor(part, 1, code)),
    );
    const same = commands.findIndex((command, code) => command === commands[code + 1]);
    if (same >= 0) {
      throw new InputError(
        `the board's command "${part.command}" is the same for codes ${same} and ${same + 1}; give it more decimals`,
      );
    }
  }
  exchangesFor(
    Array.from({ length: settings.channels }, () => ({ phase: 0, attenuation: 0 })),
    settings,
  );
}
