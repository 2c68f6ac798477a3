import { cosExponentOf, elementDirectivity } from '../array/element.js';
import { elementCurrents } from '../array/feed-matrix.js';
import { extentOf, hasDirectivity } from '../array/phased-array.js';
import { type ComplexArray, totalPower } from '../complex.js';
import { arrayFactor } from '../field/array-factor.js';
import { type Driven, type FieldFunction, fieldOf } from '../field/beam-field.js';
import { sum } from '../numbers.js';
import { type Rule, ruleOverAngle } from './quadrature.js';

const ONE_PLANE: Rule = { nodes: Float64Array.of(0), weights: Float64Array.of(1) };
/** Directions are taken about this many at a time, which bounds the memory. */
const SLAB = 2 ** 20;

/**
 * The field that an isotropic source of the same radiated power would have, so that D = |F / this|².
 * Where that power is unknown (see `hasDirectivity`), the power into the elements stands in for it.
 */
export function isotropicField(beam: Driven): number {
  const { element, elements, feed } = beam.array;
  const currents = elementCurrents(feed, beam.weights);
  if (!hasDirectivity(beam.array)) return Math.sqrt(totalPower(currents));
  const { width, height } = extentOf(elements);
  const along = ruleOverAngle(Math.hypot(width, height));

  if (element.kind === 'measured') {
    // The power that is radiated does not depend on where the probe stands.
    const field = fieldOf({ ...beam, distanceM: undefined });
    const behind: FieldFunction = ({ u, v }) => field({ u, v, isBehind: new Uint8Array(u.length).fill(1) });
    const [front, back] = [field, behind].map((side) => meanPower(side, [along, ruleOverAngle(height)], 0));
    return Math.sqrt((front + back) / 2);
  }
  // The power radiated is one element's times the mean of |AF|², weighted by the element's power pattern. A linear
  // array's factor depends on u alone, so one plane through its axis gives that mean.
  const across = height > 0 ? ruleOverAngle(height) : ONE_PLANE;
  const factor: FieldFunction = (directions) => arrayFactor(elements, currents, directions);
  return Math.sqrt(
    meanPower(factor, [along, across], 2 * cosExponentOf(element)) / elementDirectivity(element),
  );
}

/**
 * Of |field|² over a half-space, weighted by cos^exponent θ. With u = sin α and v = cos α·sin β,
 * cos θ = cos α·cos β and dΩ = cos α·dα·dβ.
 */
function meanPower(field: FieldFunction, [alpha, beta]: readonly [Rule, Rule], exponent: number): number {
  const along = alpha.nodes.map((angle, i) => alpha.weights[i] * Math.cos(angle) ** (exponent + 1));
  const across = beta.nodes.map((angle, j) => beta.weights[j] * Math.cos(angle) ** exponent);
  const sines = beta.nodes.map(Math.sin);
  const rows = Math.ceil(SLAB / sines.length);
  let power = 0;
  for (let first = 0; first < along.length; first += rows) {
    const angles = alpha.nodes.subarray(first, first + rows);
    const [u, v] = [0, 1].map(() => new Float64Array(angles.length * sines.length));
    angles.forEach((angle, i) => {
      const cos = Math.cos(angle);
      u.fill(Math.sin(angle), i * sines.length, (i + 1) * sines.length);
      for (let j = 0; j < sines.length; j++) v[i * sines.length + j] = cos * sines[j];
    });
    power += weightedPower(field({ u, v }), along.subarray(first, first + rows), across);
  }
  return power / (sum(along) * sum(across));
}

function weightedPower({ re, im }: ComplexArray, rows: Float64Array, columns: Float64Array): number {
  let total = 0;
  for (let i = 0, at = 0; i < rows.length; i++) {
    for (let j = 0; j < columns.length; j++, at++)
      total += rows[i] * columns[j] * (re[at] ** 2 + im[at] ** 2);
  }
  return total;
}
