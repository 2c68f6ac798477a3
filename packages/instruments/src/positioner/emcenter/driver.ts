import type { Driver } from '../../drivers/driver.js';
import { InstrumentError, LinkError, quote } from '../../errors.js';
import { completeLines } from '../../link/frames.js';
import type { Link } from '../../link/link.js';
import { askingTwice } from '../../link/twice.js';
import { query } from '../../scpi.js';
import { wait } from '../../wait.js';
import { type MotionSettings, positionerOn, steadyAngle, urgently } from '../motion.js';
import type { Positioner } from '../role.js';
import type { Entry } from './keys.js';

const ERRORS: Partial<Record<string, string>> = {
  'ERROR 1': 'it does not know the command; check the slot and the axis',
  'ERROR 2': 'the angle is above its own limit',
  'ERROR 3': 'the angle is below its own limit',
  'ERROR 4': 'it is busy with a scan',
  'ERROR 305': 'no positioner is connected to that axis; check its fibre and its power',
  'ERROR 350': 'the angle is below its own limit',
  'ERROR 351': 'the angle is above its own limit',
};
const OK = /^OK$/;
/** A number, and perhaps its unit. */
const QUANTITY = /^[+-]?\d+(\.\d+)?( +[a-z]+)?$/i;

export interface EmCenterSettings extends MotionSettings {
  /** Of the positioner card. */
  readonly slot: number;
  readonly axis: 'A' | 'B';
}

/** One axis of an EMControl card in an ETS-Lindgren EMCenter. */
export async function connectEmCenter(link: Link, settings: EmCenterSettings): Promise<Positioner> {
  const { slot, axis, toleranceDeg = 0.1, pollMs = 50, stallMs = 5000 } = settings;
  const prefix = `${slot}${axis}`;
  let hasStopped = false;

  function checked(text: string, reply: string, expected: RegExp): string {
    if (expected.test(reply)) return reply;
    const answered = `answered ${quote(prefix + text)} with ${quote(reply)}`;
    if (!reply.startsWith('ERROR'))
      throw new LinkError(link.name, `${answered}: check its cable and baud rate.`);
    throw new InstrumentError(link.name, `${answered}: ${ERRORS[reply] ?? 'see its manual'}.`);
  }

  async function command(text: string, expected: RegExp): Promise<string> {
    return checked(text, await query(link, prefix + text), expected);
  }

  /** Passes over a late reply of another kind. */
  async function urgentCommand(text: string, expected: RegExp): Promise<string> {
    const reply = await urgently(link).ask(`${prefix}${text}\n`, (received) =>
      completeLines(received).find((line) => expected.test(line) || line.startsWith('ERROR')),
    );
    return checked(text, reply, expected);
  }

  const position = async (ask = command): Promise<number> => parseFloat(await ask('CP?', QUANTITY));

  /** A controller that does not tell a limit still refuses a move beyond it. */
  async function limit(text: string): Promise<number | undefined> {
    const reply = await query(askingTwice(link), prefix + text);
    return QUANTITY.test(reply) ? parseFloat(reply) : undefined;
  }

  async function halt(ask: typeof command): Promise<void> {
    await ask('ST', OK);
    const endMs = performance.now() + stallMs;
    for (let beforeDeg = await position(ask); ;) {
      await wait(pollMs);
      const angleDeg = await position(ask);
      if (Math.abs(angleDeg - beforeDeg) <= toleranceDeg / 4) return;
      if (performance.now() > endMs)
        throw new InstrumentError(link.name, 'was told to stop, and is still turning.');
      beforeDeg = angleDeg;
    }
  }

  /** A seek names its direction, and the wrong one would take the table the long way round. */
  async function seek(targetDeg: number): Promise<void> {
    // A killed program may have left it turning.
    if (!hasStopped) await halt(command);
    hasStopped = true;
    const offDeg = targetDeg - (await steadyAngle(position));
    // It takes tenths of a degree.
    if (Math.abs(offDeg) <= 0.05 + 1e-9) return;
    await command(`${offDeg > 0 ? 'SKP' : 'SKN'} ${Number(targetDeg.toFixed(1))}`, OK);
  }

  const found = await command('CP?', QUANTITY);
  if (/ cm$/i.test(found)) {
    throw new InstrumentError(
      link.name,
      `is at ${quote(found)}, so that axis is a mast. Check the slot and the axis.`,
    );
  }
  const range = {
    minDeg: (await limit('CL?')) ?? -Infinity,
    maxDeg: (await limit('WL?')) ?? Infinity,
    remedy: 'Those limits are set on the controller',
  };
  return positionerOn(
    {
      name: link.name,
      identity: `EMCenter, slot ${slot}, axis ${axis}`,
      range,
      seek,
      look: async () => ({ angleDeg: await position() }),
      stop: () => link.send(`${prefix}ST\n`),
      halt: () => halt(urgentCommand),
    },
    settings,
  );
}

export const driver: Driver<Entry, Positioner> = {
  connect: async (entry, { open }) => connectEmCenter(await open(entry), entry),
};
