import { InstrumentError, quote } from '../errors.js';
import type { Link } from '../link/link.js';
import { query } from '../scpi.js';
import { wait } from '../wait.js';
import { type MotionSettings, positionerOn, steadyAngle } from './motion.js';
import type { Positioner } from './role.js';

const ERRORS: Partial<Record<string, string>> = {
  'ERROR 1': 'it does not know the command; check the slot and the axis',
  'ERROR 2': 'the angle is above its own limit',
  'ERROR 3': 'the angle is below its own limit',
};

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

  async function command(text: string, expected: RegExp): Promise<string> {
    const reply = await query(link, prefix + text);
    if (expected.test(reply)) return reply;
    const cause = ERRORS[reply] ?? 'check its cable and baud rate';
    throw new InstrumentError(link.name, `answered ${quote(prefix + text)} with ${quote(reply)}: ${cause}.`);
  }
  const position = async (): Promise<number> =>
    parseFloat(await command('CP?', /^[+-]?\d+(\.\d+)?( +[a-z]+)?$/i));

  /** A killed program may have left it turning. */
  async function halt(): Promise<void> {
    await command('ST', /^OK$/);
    const endMs = performance.now() + stallMs;
    for (let beforeDeg = await position(); ;) {
      await wait(pollMs);
      const angleDeg = await position();
      if (Math.abs(angleDeg - beforeDeg) <= toleranceDeg / 4) return;
      if (performance.now() > endMs)
        throw new InstrumentError(link.name, 'was told to stop, and is still turning.');
      beforeDeg = angleDeg;
    }
  }

  /** A seek names its direction, and the wrong one would take the table the long way round. */
  async function seek(targetDeg: number): Promise<void> {
    if (!hasStopped) await halt();
    hasStopped = true;
    const offDeg = targetDeg - (await steadyAngle(position));
    // It takes tenths of a degree.
    if (Math.abs(offDeg) <= 0.05 + 1e-9) return;
    await command(`${offDeg > 0 ? 'SKP' : 'SKN'} ${Number(targetDeg.toFixed(1))}`, /^OK$/);
  }

  await position();
  return positionerOn(
    {
      name: link.name,
      identity: `EMCenter, slot ${slot}, axis ${axis}`,
      seek,
      look: async () => ({ angleDeg: await position() }),
      stop: () => link.send(`${prefix}ST\n`),
    },
    settings,
  );
}
