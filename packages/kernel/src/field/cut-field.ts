import { elementField } from '../array/element.js';
import { elementCurrents } from '../array/feed-matrix.js';
import type { Beam } from '../array/steering.js';
import type { ComplexArray } from '../complex.js';
import { radians } from '../units.js';
import { arrayFactor } from './array-factor.js';

/** The far field, element included, as a function of sin θ in the plane of the scan. */
export function cutField({ array, weights, phiDeg = 0 }: Beam): (sines: Float64Array) => ComplexArray {
  const currents = elementCurrents(array.feed, weights);
  const [cos, sin] = [Math.cos(radians(phiDeg)), Math.sin(radians(phiDeg))];
  return (sines) => {
    const [u, v] = [sines.map((sine) => sine * cos), sines.map((sine) => sine * sin)];
    const field = arrayFactor(array.elements, currents, { u, v });
    for (let i = 0; i < sines.length; i++) {
      const element = elementField(array.element, u[i], v[i]);
      field.re[i] *= element;
      field.im[i] *= element;
    }
    return field;
  };
}
