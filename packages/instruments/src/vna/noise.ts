import { type Complex, type ComplexArray, cx } from '@beambench/kernel';

const LEAST_POINTS = 51;
/** Of the trace's size: below any receiver's noise, and above the rounding of printed numbers. */
const LEAST_NOISE = 1e-6;
/** √C(2k, k): how much the kth difference of white noise is larger than the noise. */
const GAIN = { fourth: Math.sqrt(70), eighth: Math.sqrt(12_870) };

/**
 * Whether a trace alone shows that it is noisy. Over their gains, the differences of white noise keep their size from
 * one order to the next, while those of a curve fall away. False if the trace is too short or too steep to tell.
 */
export function showsNoise(trace: ComplexArray): boolean {
  if (trace.re.length < LEAST_POINTS) return false;
  const values = withoutDelay(Array.from(trace.re, (_, i) => cx.at(trace, i)));
  const fourth = lowSize(differences(values, 4)) / GAIN.fourth;
  const eighth = lowSize(differences(values, 8)) / GAIN.eighth;
  return eighth > LEAST_NOISE * lowSize(values) && eighth > 0.7 * fourth;
}

/** A long cable can turn the phase by anything from one point to the next. */
function withoutDelay(values: readonly Complex[]): Complex[] {
  const turn = values.slice(1).map((value, i) => cx.mul(value, cx.conj(values[i])));
  const { re, im } = turn.reduce(cx.add);
  return values.map((value, i) => cx.mul(value, cx.polar(1, -i * Math.atan2(im, re))));
}

function differences(values: readonly Complex[], order: number): readonly Complex[] {
  if (order === 0) return values;
  return differences(
    values.slice(1).map((value, i) => cx.sub(value, values[i])),
    order - 1,
  );
}

/** The lower quartile, which ignores narrow resonances. */
function lowSize(values: readonly Complex[]): number {
  return Float64Array.from(values, cx.abs).sort()[values.length >> 2];
}
