import { cosExponentOf, elementDirectivity } from '../array/element.js';
import { elementCurrents } from '../array/feed-matrix.js';
import { extentOf } from '../array/phased-array.js';
import type { ComplexArray } from '../complex.js';
import { arrayFactor, type Directions } from '../field/array-factor.js';
import type { Driven } from '../field/beam-field.js';
import { sum } from '../numbers.js';
import { type Rule, ruleOverAngle } from './quadrature.js';

const ONE_PLANE: Rule = { nodes: Float64Array.of(0), weights: Float64Array.of(1) };

/**
 * The field that an isotropic source of the same radiated power would have, so that D = |F / this|².
 *
 * The power radiated is one element's times the mean of |AF|², weighted by the element's power pattern. A line's
 * factor depends on u alone, so one plane through the line gives that mean.
 */
export function isotropicField({ array, weights }: Driven): number {
  const { width, height } = extentOf(array.elements);
  const { directions, shares } = frontHalfSpace(
    ruleOverAngle(Math.hypot(width, height)),
    height > 0 ? ruleOverAngle(height) : ONE_PLANE,
    2 * cosExponentOf(array.element),
  );
  const factor = arrayFactor(array.elements, elementCurrents(array.feed, weights), directions);
  return Math.sqrt(weightedPower(factor, shares) / sum(shares) / elementDirectivity(array.element));
}

/** With u = sin α and v = cos α·sin β, cos θ = cos α·cos β and dΩ = cos α·dα·dβ. A share is cos^power θ·dΩ. */
function frontHalfSpace(
  alpha: Rule,
  beta: Rule,
  power: number,
): { directions: Directions; shares: Float64Array } {
  const [u, v, shares] = [0, 1, 2].map(() => new Float64Array(alpha.nodes.length * beta.nodes.length));
  const sines = beta.nodes.map(Math.sin);
  const across = beta.nodes.map((angle, j) => beta.weights[j] * Math.cos(angle) ** power);
  alpha.nodes.forEach((angle, i) => {
    const [sin, cos] = [Math.sin(angle), Math.cos(angle)];
    const along = alpha.weights[i] * cos ** (power + 1);
    for (let j = 0, at = i * sines.length; j < sines.length; j++, at++) {
      u[at] = sin;
      v[at] = cos * sines[j];
      shares[at] = along * across[j];
    }
  });
  return { directions: { u, v }, shares };
}

function weightedPower({ re, im }: ComplexArray, shares: Float64Array): number {
  let total = 0;
  for (let i = 0; i < shares.length; i++) total += shares[i] * (re[i] * re[i] + im[i] * im[i]);
  return total;
}
