import { InputError } from '@beambench/kernel';
import { InstrumentError } from '../errors.js';
import type { Positioner } from './role.js';
import { wait } from '../wait.js';

/** Angles here are the positioner's own. */
export interface MotionSettings {
  /** Where the array faces the range antenna, so that θ is 0. Default 0. */
  readonly broadsideDeg?: number;
  readonly minDeg?: number;
  readonly maxDeg?: number;
  /** How near counts as there. Default 0.1°. */
  readonly toleranceDeg?: number;
  /** Between looks at the position. Default 50 ms. */
  readonly pollMs?: number;
  /** For the mast to stop swaying. Default 0. */
  readonly settleMs?: number;
  /** How long it may come no nearer before it counts as stuck. Default 5 s. */
  readonly stallMs?: number;
}

/** What a positioner's protocol has to offer. */
export interface Axis {
  readonly name: string;
  readonly identity: string;
  /** Starts a move, which ends later. */
  seek(angleDeg: number): Promise<void>;
  angleDeg(): Promise<number>;
  stop(): Promise<void>;
}

/** Adds travel limits and the wait for arrival, which are the same for every protocol. */
export function positionerOn(axis: Axis, settings: MotionSettings): Positioner {
  const { broadsideDeg = 0, minDeg = -Infinity, maxDeg = Infinity, toleranceDeg = 0.1 } = settings;
  const { pollMs = 50, settleMs = 0, stallMs = 5000 } = settings;
  let mayBeMoving = false;

  function checkReach(thetaDeg: number): void {
    const targetDeg = thetaDeg + broadsideDeg;
    if (!(Number.isFinite(targetDeg) && targetDeg >= minDeg && targetDeg <= maxDeg)) {
      throw new InputError(
        `${axis.name} may travel from ${minDeg}° to ${maxDeg}°, and ${targetDeg}° is outside that`,
      );
    }
  }

  /** Passing through the target is not arriving: two looks in a row must find it there. */
  async function arrival(targetDeg: number, signal?: AbortSignal): Promise<number> {
    let before = NaN;
    let nearest = { offDeg: Infinity, atMs: performance.now() };
    for (;;) {
      const angleDeg = await axis.angleDeg();
      const offDeg = Math.abs(angleDeg - targetDeg);
      if (offDeg <= toleranceDeg + 1e-9 && Math.abs(angleDeg - before) <= toleranceDeg / 4) return angleDeg;
      if (offDeg < nearest.offDeg) nearest = { offDeg, atMs: performance.now() };
      else if (performance.now() - nearest.atMs > stallMs) {
        throw new InstrumentError(
          axis.name,
          `is at ${angleDeg}° and comes no nearer to ${targetDeg}°. ` +
            'Check for a snagged cable or a limit switch, or raise its tolerance in the BENCH file.',
        );
      }
      before = angleDeg;
      await wait(pollMs, signal);
    }
  }

  async function moveTo(thetaDeg: number, signal?: AbortSignal): Promise<number> {
    checkReach(thetaDeg);
    signal?.throwIfAborted();
    mayBeMoving = true;
    await axis.seek(thetaDeg + broadsideDeg);
    const angleDeg = await arrival(thetaDeg + broadsideDeg, signal);
    mayBeMoving = false;
    await wait(settleMs, signal);
    return Math.round((angleDeg - broadsideDeg) * 1e6) / 1e6 + 0;
  }

  async function release(): Promise<void> {
    if (mayBeMoving) await axis.stop();
  }

  return { identity: axis.identity, checkReach, moveTo, release };
}
