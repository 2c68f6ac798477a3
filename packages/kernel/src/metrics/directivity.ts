import { cosExponentOf, elementDirectivity } from '../array/element.js';
import { elementCurrents } from '../array/feed-matrix.js';
import type { Beam } from '../array/steering.js';
import { magnitudes } from '../complex.js';
import { arrayFactor } from '../field/array-factor.js';
import { sum } from '../numbers.js';

/**
 * The field that an isotropic source of the same radiated power would have, so that D = |F / this|².
 *
 * A line array's factor depends on u = sin α alone. Integrating a cos^q element round the line leaves the
 * weight cos^(2q+1) α, and the power radiated is one element's times the weighted mean of |AF|².
 */
export function isotropicField({ array, weights }: Beam): number {
  const count = 2048 + 16 * Math.ceil(array.apertureWavelengths);
  const alphas = Float64Array.from({ length: count }, (_, i) => Math.PI * ((i + 0.5) / count - 0.5));
  const directions = { u: alphas.map(Math.sin), v: new Float64Array(count) };
  const factor = magnitudes(arrayFactor(array.elements, elementCurrents(array.feed, weights), directions));
  const shares = alphas.map((alpha) => Math.cos(alpha) ** (2 * cosExponentOf(array.element) + 1));
  const meanPower = sum(shares.map((share, i) => share * factor[i] ** 2)) / sum(shares);
  return Math.sqrt(meanPower / elementDirectivity(array.element));
}
