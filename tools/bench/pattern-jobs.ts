// The arrays and directions of the pattern benchmarks, as `numpy_baseline.py` describes them.
import {
  type ComplexArray,
  type Directions,
  fromPolar,
  highest,
  magnitudes,
  plainArrayFactor,
  type Positions,
  seededRandom,
} from '@beambench/kernel';

export type PatternJob = [Positions, ComplexArray, Directions];

const random = seededRandom(1);

function uniform(length: number, least: number, most: number): Float64Array {
  return Float64Array.from({ length }, () => least + (most - least) * random.uniform());
}

function weights(count: number): ComplexArray {
  return fromPolar(uniform(count, 0.3, 1), uniform(count, 0, 2 * Math.PI));
}

export function squareLattice(side: number): [Positions, ComplexArray] {
  const length = side * side;
  const x = Float64Array.from({ length }, (_, n) => ((n % side) - (side - 1) / 2) / 2);
  const y = Float64Array.from({ length }, (_, n) => x[Math.floor(n / side)]);
  return [{ x, y }, weights(length)];
}

/** Four to a square wavelength, as on a half-wave lattice, so more elements make a larger aperture. */
export function scattered(count: number): [Positions, ComplexArray] {
  const half = Math.sqrt(count) / 4;
  return [{ x: uniform(count, -half, half), y: uniform(count, -half, half) }, weights(count)];
}

/** θ from 0 to 90° by φ from 0 to 360°. */
export function hemisphere(thetas: number, phis: number): Directions {
  const [u, v] = [Math.cos, Math.sin].map((turn) =>
    Float64Array.from(
      { length: thetas * phis },
      (_, i) =>
        Math.sin((Math.PI * Math.floor(i / phis)) / (2 * (thetas - 1))) *
        turn((2 * Math.PI * (i % phis)) / (phis - 1)),
    ),
  );
  return { u, v };
}

/** The worst difference from plain sums in every `stride`th direction, over the field's peak. */
export function relativeError(
  [positions, currents, { u, v }]: PatternJob,
  field: ComplexArray,
  stride: number,
): number {
  const pick = (values: Float64Array): Float64Array => values.filter((_, i) => i % stride === 0);
  const exact = plainArrayFactor(positions, currents, { u: pick(u), v: pick(v) });
  const errors = exact.re.map((re, i) =>
    Math.hypot(re - field.re[i * stride], exact.im[i] - field.im[i * stride]),
  );
  return errors.reduce((worst, error) => Math.max(worst, error)) / highest(magnitudes(field));
}
