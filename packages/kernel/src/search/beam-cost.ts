// How far a sampled beam is from its goal, as a smooth function that can be minimised.
import type { ComplexArray } from '../complex.js';

/** Every set of samples begins with the commanded direction, and one on each side at twice the pointing tolerance. */
export const AIM_SAMPLES = 3;
/** Near its peak a beam's power is exp(−GAUSSIAN·(offset / half-power width)²). */
const GAUSSIAN = 4 * Math.LN2;
/** The penalties stiffen as the maximum sharpens, so that neither swamps the other. */
const STIFFNESS = 4;
/** Samples that would add less than e^this to the soft maximum are passed over. */
const NEGLIGIBLE = -16;

export interface BeamGoal {
  /** For each sample, 1 over the power allowed there when the peak's is 1; 0 where any is allowed. */
  readonly strictness: Float64Array;
  /** The evenly spaced samples, from this one on, sum to the power radiated. */
  readonly firstEven: number;
  /** The most that this sum may be, over the power in the commanded direction. */
  readonly mostSpread: number;
  /** The pointing tolerance over the half-power width; 0 leaves the peak free. */
  readonly pointing: number;
  /** Multiplies the penalties. Default 1. */
  readonly firmness?: number;
}

export interface BeamCost {
  /** In nepers over the limits, penalties included. */
  readonly value: number;
  /** The worst sample's field over its limit. */
  readonly excess: number;
}

/**
 * A soft maximum, (Σ rᵠ)^(1/2q) over the samples' power ratios r with q = 2^`sharpness`, plus quadratic penalties on
 * pointing and directivity. Writes its derivative by each sample's power into `slopes`.
 */
export function beamCost(
  goal: BeamGoal,
  field: ComplexArray,
  sharpness: number,
  slopes: Float64Array,
): BeamCost {
  const { strictness, firstEven, firmness = 1 } = goal;
  const { re, im } = field;
  const q = 2 ** sharpness;
  const peak = re[0] * re[0] + im[0] * im[0];
  let worst = 1e-300;
  let radiated = 0;
  for (let i = 0; i < re.length; i++) {
    const power = re[i] * re[i] + im[i] * im[i];
    if (i >= firstEven) radiated += power;
    slopes[i] = power * strictness[i];
    if (slopes[i] > worst) worst = slopes[i];
  }

  const floor = worst * Math.exp(NEGLIGIBLE / q);
  let total = 1e-300;
  for (let i = 0; i < re.length; i++) {
    const level = slopes[i];
    slopes[i] = 0;
    if (level < floor) continue;
    let share = level / worst;
    for (let k = 0; k < sharpness; k++) share *= share;
    total += share;
    slopes[i] = (share * strictness[i]) / (2 * level);
  }

  const stiffness = STIFFNESS * firmness * q;
  const lost = Math.max(0, Math.log(radiated / peak / goal.mostSpread) / 2);
  const perRadiated = (stiffness * lost) / (2 * radiated);
  for (let i = 0; i < re.length; i++) slopes[i] = slopes[i] / total + (i >= firstEven ? perRadiated : 0);
  slopes[0] -= (1 + stiffness * lost) / (2 * peak);
  const penalty = (stiffness * lost * lost) / 2 + pointingPenalty(goal, field, stiffness, slopes);
  return {
    value: (Math.log(worst / peak) + Math.log(total) / q) / 2 + penalty,
    excess: Math.sqrt(worst / peak),
  };
}

/** The peak is within the tolerance as long as neither neighbour is above the commanded direction. */
function pointingPenalty(
  { pointing }: BeamGoal,
  { re, im }: ComplexArray,
  stiffness: number,
  slopes: Float64Array,
): number {
  if (pointing === 0) return 0;
  const peak = re[0] * re[0] + im[0] * im[0];
  const toWidths = 1 / (4 * GAUSSIAN * pointing);
  let penalty = 0;
  for (let side = 1; side < AIM_SAMPLES; side++) {
    const power = re[side] * re[side] + im[side] * im[side];
    const beyond = toWidths * Math.log(power / peak);
    if (!(beyond > 0)) continue;
    penalty += (stiffness * beyond * beyond) / 2;
    slopes[side] += (stiffness * beyond * toWidths) / power;
    slopes[0] -= (stiffness * beyond * toWidths) / peak;
  }
  return penalty;
}

/** The even samples' power over that in the commanded direction: inversely as the directivity. */
export function spreadOf({ re, im }: ComplexArray, firstEven: number): number {
  let radiated = 0;
  for (let i = firstEven; i < re.length; i++) radiated += re[i] * re[i] + im[i] * im[i];
  return radiated / (re[0] * re[0] + im[0] * im[0]);
}

/** Σ weights[k]·rows[k] */
export function combine(rows: readonly ComplexArray[], weights: ComplexArray, field: ComplexArray): void {
  const { re, im } = field;
  re.fill(0);
  im.fill(0);
  for (let k = 0; k < rows.length; k++) addScaled(field, rows[k], weights.re[k], weights.im[k]);
}

export function addScaled(
  { re, im }: ComplexArray,
  row: ComplexArray,
  scaleRe: number,
  scaleIm: number,
): void {
  const rowRe = row.re;
  const rowIm = row.im;
  for (let i = 0; i < re.length; i++) {
    re[i] += scaleRe * rowRe[i] - scaleIm * rowIm[i];
    im[i] += scaleRe * rowIm[i] + scaleIm * rowRe[i];
  }
}

/** The reverse of `combine`: Σᵢ 2·slopes[i]·conj(field[i])·rows[k][i], so that d(cost) = Re Σ pulls[k]·d(weights[k]). */
export function pullBack(
  rows: readonly ComplexArray[],
  field: ComplexArray,
  slopes: Float64Array,
  pulls: ComplexArray,
): void {
  const { re, im } = field;
  for (let k = 0; k < rows.length; k++) {
    const rowRe = rows[k].re;
    const rowIm = rows[k].im;
    let sumRe = 0;
    let sumIm = 0;
    for (let i = 0; i < re.length; i++) {
      sumRe += slopes[i] * (re[i] * rowRe[i] + im[i] * rowIm[i]);
      sumIm += slopes[i] * (re[i] * rowIm[i] - im[i] * rowRe[i]);
    }
    pulls.re[k] = 2 * sumRe;
    pulls.im[k] = 2 * sumIm;
  }
}

/** The sines of the commanded direction and its two neighbours. */
export function aimSamples(scanRad: number, toleranceRad: number): number[] {
  const aim = Math.sin(scanRad);
  const reach = 2 * toleranceRad * Math.cos(scanRad);
  return [aim, aim - reach, Math.min(1, aim + reach)];
}
