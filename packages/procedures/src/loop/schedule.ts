// When the reference is read again.
import type { State } from './plan.js';

/** One sweep in so many is a reference. */
const EVERY = 20;
/** The turntable goes out of its way for one by at most this share of its travel since the last. */
const MOST_DETOUR = 0.1;

/** Where a run has got to since its last check. */
export interface Stretch {
  readonly readings: number;
  readonly travelDeg: number;
  readonly thetaDeg?: number;
}

export function travelDeg(fromDeg?: number, toDeg?: number): number {
  return fromDeg === undefined || toDeg === undefined ? 0 : Math.abs(toDeg - fromDeg);
}

export function stretchFrom({ thetaDeg }: State = {}): Stretch {
  return { readings: 0, travelDeg: 0, thetaDeg };
}

export function extended(stretch: Stretch, { thetaDeg }: State): Stretch {
  return {
    readings: stretch.readings + 1,
    travelDeg: stretch.travelDeg + travelDeg(stretch.thetaDeg, thetaDeg),
    thetaDeg,
  };
}

export function isCheckDue(stretch: Stretch, next: State, { thetaDeg }: State = {}): boolean {
  const direct = travelDeg(stretch.thetaDeg, next.thetaDeg);
  const detour = travelDeg(stretch.thetaDeg, thetaDeg) + travelDeg(thetaDeg, next.thetaDeg) - direct;
  return stretch.readings >= EVERY && detour <= MOST_DETOUR * stretch.travelDeg;
}
