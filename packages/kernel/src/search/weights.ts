// Weights as corrections to plain steering: a turn in radians for each channel, and then a change of size for each.
import { type ComplexArray, complexArray } from '../complex.js';
import { beamCost, type BeamGoal, combine, pullBack } from './beam-cost.js';
import { minimise } from './minimise.js';

/** Each stage of sharpening starts where the last ended. The last leaves the lobes level to about 0.01 dB. */
export const SHARPNESS = { cold: [3, 5, 7, 9], warm: [7, 9] };
const ITERATIONS = 100;

/** Without changes of size, `corrections` is half as long. */
export function correct(plain: ComplexArray, corrections: Float64Array, weights: ComplexArray): void {
  const channels = plain.re.length;
  for (let k = 0; k < channels; k++) {
    const size = corrections.length > channels ? 1 + corrections[channels + k] : 1;
    const cos = size * Math.cos(corrections[k]);
    const sin = size * Math.sin(corrections[k]);
    weights.re[k] = plain.re[k] * cos - plain.im[k] * sin;
    weights.im[k] = plain.re[k] * sin + plain.im[k] * cos;
  }
}

/** From the pull on each corrected weight to the gradient by the corrections. */
export function correctionGradient(
  corrections: Float64Array,
  weights: ComplexArray,
  pulls: ComplexArray,
  gradient: Float64Array,
): void {
  const channels = weights.re.length;
  for (let k = 0; k < channels; k++) {
    gradient[k] = -(pulls.re[k] * weights.im[k] + pulls.im[k] * weights.re[k]);
    if (corrections.length === channels) continue;
    const byLogSize = pulls.re[k] * weights.re[k] - pulls.im[k] * weights.im[k];
    gradient[channels + k] = byLogSize / (1 + corrections[channels + k]);
  }
}

/** Improves `corrections` in place, and gives the weights that they make. */
export function optimiseWeights(
  rows: readonly ComplexArray[],
  goal: BeamGoal,
  plain: ComplexArray,
  corrections: Float64Array,
  stages: readonly number[],
): ComplexArray {
  const [weights, pulls] = [complexArray(rows.length), complexArray(rows.length)];
  const field = complexArray(goal.strictness.length);
  const slopes = new Float64Array(goal.strictness.length);
  for (const sharpness of stages) {
    const cost = (x: Float64Array, gradient: Float64Array): number => {
      correct(plain, x, weights);
      combine(rows, weights, field);
      const { value } = beamCost(goal, field, sharpness, slopes);
      pullBack(rows, field, slopes, pulls);
      correctionGradient(x, weights, pulls, gradient);
      return value;
    };
    minimise(cost, corrections, (iteration) => iteration < ITERATIONS);
  }
  correct(plain, corrections, weights);
  return weights;
}
