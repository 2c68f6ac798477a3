import { highest, InputError, type Pattern } from '@beambench/kernel';

/** Angles closer than this are one angle. */
const SAME_DEG = 1e-6;

/** A pattern's samples along one plane, in rising angle, with a smooth curve through them. */
export interface Cut {
  readonly anglesDeg: Float64Array;
  readonly levelsDb: Float64Array;
  /** Whether it goes all the way round, so that its ends meet. */
  readonly isCircle: boolean;
  /** The median distance between samples. */
  readonly stepDeg: number;
  /** At any turn of the angle; NaN outside the cut. */
  readonly levelDbAt: (angleDeg: number) => number;
}

/** `name` is for messages. Repeated angles, such as 0° and 360°, are averaged in power. */
export function toCut({ thetaDeg, phiDeg, levelDb }: Pattern, name: string): Cut {
  if (phiDeg.some((phi) => phi !== phiDeg[0])) {
    throw new InputError(`${name} has more than one φ; only a single cut can be used`);
  }
  const peakDb = highest(levelDb);
  const first = startOfArc(thetaDeg);
  const samples = Array.from(thetaDeg, (theta, i) => ({
    angle: unwrapFrom(first, theta),
    power: 10 ** (Math.max(-300, levelDb[i] - peakDb) / 10),
  })).sort((a, b) => a.angle - b.angle);

  const angles: number[] = [];
  const powers: number[] = [];
  let repeats = 0;
  for (const { angle, power } of samples) {
    if (angle - (angles.at(-1) ?? -Infinity) > SAME_DEG) {
      angles.push(angle);
      powers.push(0);
      repeats = 0;
    }
    powers[powers.length - 1] += (power - powers[powers.length - 1]) / ++repeats;
  }
  if (angles.length < 4)
    throw new InputError(`${name} has ${angles.length} angles, and a cut needs at least 4`);

  const gaps = angles
    .slice(1)
    .map((angle, i) => angle - angles[i])
    .sort((a, b) => a - b);
  const seamDeg = first + 360 - angles[angles.length - 1];
  const isCircle = seamDeg <= Math.min(45, 1.5 * gaps[gaps.length - 1]);
  const powerAt = isCircle
    ? cubic(
        [angles[angles.length - 1] - 360, ...angles, angles[0] + 360, angles[1] + 360],
        [powers[powers.length - 1], ...powers, powers[0], powers[1]],
      )
    : cubic(angles, powers);
  const toDb = (power: number): number => peakDb + 10 * Math.log10(Math.max(power, 1e-30));
  return {
    anglesDeg: Float64Array.from(angles),
    levelsDb: Float64Array.from(powers, toDb),
    isCircle,
    stepDeg: gaps[gaps.length >> 1],
    levelDbAt: (angleDeg) => toDb(powerAt(unwrapFrom(first, angleDeg))),
  };
}

/** The same direction, in the turn that begins at `firstDeg`. */
export function unwrapFrom(firstDeg: number, angleDeg: number): number {
  return angleDeg - 360 * Math.floor((angleDeg - firstDeg + SAME_DEG) / 360);
}

/** The lowest angle, unless the arc runs through the seam, as 270° to 359° and then 0° to 90° does. */
function startOfArc(anglesDeg: Float64Array): number {
  const sorted = anglesDeg.toSorted();
  let [start, widestDeg] = [sorted[0], Math.max(45, sorted[0] + 360 - sorted[sorted.length - 1])];
  for (let i = 1; i < sorted.length; i++) {
    if (sorted[i] - sorted[i - 1] > widestDeg)
      [start, widestDeg] = [sorted[i] - 360, sorted[i] - sorted[i - 1]];
  }
  return start;
}

/** Through the four nearest samples. Used on power, which is smooth through a null where dB is not. */
export function cubic(xs: readonly number[], ys: readonly number[]): (x: number) => number {
  return (x) => {
    if (x < xs[0] - SAME_DEG || x > xs[xs.length - 1] + SAME_DEG) return NaN;
    let [below, above] = [0, xs.length - 1];
    while (above - below > 1) {
      const middle = (below + above) >> 1;
      if (xs[middle] <= x) below = middle;
      else above = middle;
    }
    const start = Math.max(0, Math.min(below - 1, xs.length - 4));
    let y = 0;
    for (let i = start; i < start + 4; i++) {
      let weight = 1;
      for (let j = start; j < start + 4; j++) if (j !== i) weight *= (x - xs[j]) / (xs[i] - xs[j]);
      y += weight * ys[i];
    }
    // Beside a steep flank the cubic swings below zero, and would invent a null.
    return Math.max(y, Math.min(ys[below], ys[above]) / 10);
  };
}
