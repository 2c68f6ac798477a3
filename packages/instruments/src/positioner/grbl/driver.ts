// A turntable on GRBL 1.1, with one millimetre standing for one degree.
import type { Driver } from '../../drivers/driver.js';
import { InstrumentError, LinkError, quote } from '../../errors.js';
import type { Prompt } from '../../instrument.js';
import type { Link } from '../../link/link.js';
import { askingTwice } from '../../link/twice.js';
import { type MotionSettings, positionerOn, urgently } from '../motion.js';
import type { Positioner } from '../role.js';
import { tidy } from '../travel.js';
import type { Entry } from './keys.js';
import {
  alarmError,
  AXES,
  command,
  FEED_HOLD,
  modes,
  restoreModes,
  SOFT_RESET,
  status,
  storedOffsets,
  storedSettings,
  UNTIL_HEARD,
  watchForCriticalAlarm,
} from './protocol.js';
import { bringToRest, wake } from './rest.js';
import { cautionsOf, obstacleOf, type Zero } from './setup.js';

/** It asks for no more than five status reports a second. */
const POLL_MS = 200;
/** G0 ignores the feed rate, and only a restart clears it. So it shows that the counted position is still good. */
const MARK = 'F77';
const RESTARTED = 'seems to have restarted, and so lost its position. Check its power and cable.';
/** Its states other than Idle and Run. Any other report that gives no position has been garbled. */
const OTHER_STATES = /^(Alarm|Hold|Jog|Door|Check|Home|Sleep)/;

export interface GrblSettings extends MotionSettings {
  /** Default X. */
  readonly axis?: 'X' | 'Y' | 'Z';
  /** It only counts steps, so before the first move it is homed, or a person turns it to 0°, or it is trusted. */
  readonly zero: Zero;
  /** The longest that homing may take. Default 3 min. */
  readonly homingMs?: number;
}

/** Where the last connection with these very settings left the table, or NaN if in a move. It outlives a dropped link. */
const leftAtDeg = new WeakMap<GrblSettings, number>();

/** Connecting stops a move that is under way. It starts none, and asks nobody anything. */
export async function connectGrbl(
  link: Link,
  settings: GrblSettings,
  prompt: Prompt,
  warn?: (message: string) => void,
): Promise<Positioner> {
  const {
    axis = 'X',
    zero,
    pollMs = POLL_MS,
    stallMs = 5000,
    homingMs = 180_000,
    broadsideDeg = 0,
  } = settings;
  const index = AXES.indexOf(axis);
  /** From the machine's coordinates to those that moves are given in. Known once it has its zero. */
  let offsetDeg: number | undefined;
  let foundModes: string[] | undefined;
  let activity: 'none' | 'homing' | 'moving' = 'none';

  const { report: first, deafness } = await wake(link);
  const criticalAlarm = watchForCriticalAlarm(link);
  const { state } = await bringToRest(link, first, { pollMs, stallMs });
  if (state !== 'Idle' && state !== 'Alarm')
    throw new InstrumentError(
      link.name,
      `stands still in its ${state} state, and takes no command until it is reset.`,
    );
  const setup = { zero, isLocked: state === 'Alarm', deafness, stored: await storedSettings(link) };
  // Not thrown yet, since a table that no job can use must still be made safe.
  const obstacle = obstacleOf(setup);
  for (const caution of obstacle ? [obstacle] : cautionsOf(setup)) warn?.(`${link.name} ${caution}`);
  const build = (await command(askingTwice(link), '$I')).join();
  const mayHaveLostZero = zero === 'trust' && !obstacle && (await doubtZero(await workOffset()));

  async function workOffset(): Promise<number> {
    const offsets = await storedOffsets(link);
    return (offsets.get('G54')?.[index] ?? NaN) + (offsets.get('G92')?.[index] ?? NaN);
  }

  async function look(fromMachineDeg = offsetDeg ?? 0): Promise<{ angleDeg: number; isMoving: boolean }> {
    const { text, state, machine, work } = await status(link);
    const angleDeg = work?.[index] ?? (machine?.[index] ?? NaN) - fromMachineDeg;
    if (['Idle', 'Run'].includes(state) && Number.isFinite(angleDeg))
      return { angleDeg, isMoving: state === 'Run' };
    // With homing enabled, a restart shows as an alarm.
    if (state === 'Alarm') await checkMark();
    throw new (OTHER_STATES.test(state) ? InstrumentError : LinkError)(
      link.name,
      `reported ${quote(text)}, not a position while idle or running. Check its switches and cable.`,
    );
  }

  /** A restart sets the count of steps to 0 wherever the table stands, and leaves no other trace. */
  async function doubtZero(fromMachineDeg: number, isWarned = false): Promise<boolean> {
    const { angleDeg } = await look(fromMachineDeg);
    const hasCount = Math.abs(angleDeg + fromMachineDeg) > 1e-3;
    if (hasCount || Math.abs(angleDeg - (leftAtDeg.get(settings) ?? NaN)) < 1e-3) return false;
    if (!isWarned) {
      warn?.(
        `${link.name} is at its machine zero, as after a restart, which loses the position. With zero: trust, ` +
          `the table is taken to stand at ${tidy(angleDeg)}°; if it does not, every angle and both travel limits are wrong`,
      );
    }
    return true;
  }

  async function findZero(signal?: AbortSignal): Promise<number> {
    foundModes ??= await modes(askingTwice(link));
    if (zero === 'home') {
      activity = 'homing';
      const canHomeOneAxis = /\[OPT:[^,\]]*H/.test(build);
      await command(link, canHomeOneAxis ? `$H${axis}` : '$H', { extraMs: homingMs, signal });
      activity = 'none';
    }
    await command(link, `G21 G90 G94 G54 ${MARK}`);
    if (zero === 'ask') {
      await prompt('Turn the table to its 0° mark', signal);
      // A reset clears G92, but G54 is kept in EEPROM.
      await command(link, 'G92.1');
      await command(link, `G10 L20 P1 ${axis}0`);
    }
    const fromMachineDeg = await workOffset();
    // No LinkError, for connecting again cannot bring back a zero that was only trusted.
    if (zero === 'trust' && (await doubtZero(fromMachineDeg, mayHaveLostZero)) && leftAtDeg.has(settings))
      throw new InstrumentError(link.name, RESTARTED);
    return fromMachineDeg;
  }

  async function checkMark(): Promise<void> {
    if (!(await modes(link)).some((word) => word.split('.')[0] === MARK))
      throw new LinkError(link.name, RESTARTED);
  }

  async function halt(): Promise<void> {
    if (criticalAlarm()) return;
    const urgent = urgently(link);
    if (activity === 'homing') await link.send(SOFT_RESET);
    // A move that it has only just taken does not yet show in a report.
    if (activity === 'moving') await link.send(FEED_HOLD);
    const report = await status(urgent, UNTIL_HEARD).catch(async (error: unknown) => {
      await link.send(FEED_HOLD);
      throw error;
    });
    await bringToRest(urgent, report, { pollMs, stallMs });
    activity = 'none';
  }

  const positioner = positionerOn(
    {
      name: link.name,
      identity: `Grbl ${/\[VER:([^:\]]*)/.exec(build)?.[1] ?? ''}`.trim(),
      seek: async (angleDeg) => {
        activity = 'moving';
        leftAtDeg.set(settings, NaN);
        await command(link, `G21 G90 G0 ${axis}${Number(angleDeg.toFixed(3))}`);
      },
      look,
      confirm: checkMark,
      stop: () => link.send(FEED_HOLD),
      halt,
    },
    { ...settings, pollMs },
  );

  function checkUsable(): void {
    if (obstacle) throw new InstrumentError(link.name, obstacle);
  }

  function checkReach(thetaDeg: number): void {
    checkUsable();
    positioner.checkReach(thetaDeg);
  }

  async function confirm(): Promise<void> {
    checkUsable();
    if (offsetDeg !== undefined) await checkMark();
  }

  async function moveTo(thetaDeg: number, signal?: AbortSignal): Promise<number> {
    checkReach(thetaDeg);
    try {
      offsetDeg ??= await findZero(signal);
      const reachedDeg = await positioner.moveTo(thetaDeg, signal);
      activity = 'none';
      leftAtDeg.set(settings, reachedDeg + broadsideDeg);
      return reachedDeg;
    } catch (error) {
      // Only a reset stops a homing cycle.
      if (activity === 'homing') await link.send(SOFT_RESET).catch(() => undefined);
      const alarm = error instanceof LinkError && criticalAlarm();
      throw alarm ? alarmError(link, alarm) : error;
    }
  }

  async function release(): Promise<void> {
    await positioner.release();
    // The stop has been sent. The rest is for the next user, as far as it still listens.
    await handBack().catch(() => undefined);
  }

  async function handBack(): Promise<void> {
    if (activity !== 'none') await halt();
    if (foundModes && !criticalAlarm()) await restoreModes(urgently(link), foundModes);
  }

  return { ...positioner, checkReach, confirm, moveTo, release };
}

export const driver: Driver<Entry, Positioner> = {
  connect: async (entry, { open, prompt, warn }) => connectGrbl(await open(entry), entry, prompt, warn),
};
