// From the BENCH file's angles to a Hamlib rotator's azimuths, with no jump anywhere in the travel.
import { type OwnRange, tidy, type TravelSettings } from '../travel.js';

export interface Scale {
  /** In the BENCH file's angles. Absent if the daemon does not tell. */
  readonly range?: OwnRange;
  readonly toAzimuth: (angleDeg: number) => number;
  readonly fromAzimuth: (azimuthDeg: number) => number;
}

/** The GS-232 and Heathkit back ends advertise −180°, but add 360° to a negative azimuth and turn the long way. */
function wrapsBelowZero(model: number): boolean {
  return [6, 8].includes(Math.floor(model / 100));
}

/** `state` holds the numbers of `dump_state`, in its order. */
export async function scaleOf(
  state: readonly number[],
  settings: TravelSettings,
  azimuth: () => Promise<number>,
): Promise<Scale> {
  if (state.length < 4) return { toAzimuth: tidy, fromAzimuth: tidy };
  const [, model, leastDeg, mostDeg, , , southZero] = state;
  // The daemon's own azimuth offset moves the jump up by as much as it moves the advertised limit down.
  let lowDeg = wrapsBelowZero(model) ? Math.max(0, leastDeg, -180 - leastDeg) : leastDeg;
  let highDeg = mostDeg;
  let unwrap = (azimuthDeg: number): number => azimuthDeg;
  if (southZero === 1) {
    // Hamlib then adds or takes 180°, which puts the jump at 180°. The side of it with broadside is used.
    const startDeg = (settings.broadsideDeg ?? 0) >= 180 ? 180 : -180;
    [lowDeg, highDeg] = [startDeg + Math.max(lowDeg, 0), startDeg + Math.min(highDeg, 359)];
    unwrap = (azimuthDeg) => azimuthDeg - 360 * Math.floor((azimuthDeg - startDeg) / 360);
  }

  const { minDeg = -Infinity, maxDeg = Infinity } = settings;
  const needsShift = Number.isFinite(maxDeg - minDeg) && (minDeg < lowDeg || maxDeg > highDeg);
  const shiftDeg = needsShift ? turnsBeyond(unwrap(await azimuth()), minDeg, maxDeg) * 360 : 0;
  return {
    range: {
      minDeg: tidy(lowDeg - shiftDeg),
      maxDeg: tidy(highDeg - shiftDeg),
      remedy:
        `Dress the cables with the rotator nearer the middle of its azimuths, ${lowDeg}° to ${highDeg}°, ` +
        'and set broadsideDeg and the travel limits to match',
    },
    toAzimuth: (angleDeg) => tidy(angleDeg + shiftDeg),
    fromAzimuth: (azimuthDeg) => tidy(unwrap(azimuthDeg) - shiftDeg),
  };
}

/** The cables were dressed for the turn in which the table stands, so no other will do, even if a cut would fit it. */
function turnsBeyond(standsAtDeg: number, minDeg: number, maxDeg: number): number {
  const isWithin = standsAtDeg >= minDeg && standsAtDeg <= maxDeg;
  return isWithin ? 0 : Math.round((standsAtDeg - (minDeg + maxDeg) / 2) / 360);
}
