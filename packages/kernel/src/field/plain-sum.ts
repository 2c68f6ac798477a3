import type { Positions } from '../array/phased-array.js';
import { type ComplexArray, complexArray } from '../complex.js';
import type { Directions } from './directions.js';

/** `arrayFactor` as it is defined, with nothing done for speed: the reference for everything that is. */
export function plainArrayFactor(
  { x, y }: Positions,
  currents: ComplexArray,
  { u, v }: Directions,
): ComplexArray {
  const field = complexArray(u.length);
  for (let i = 0; i < u.length; i++) {
    for (let n = 0; n < x.length; n++) {
      const phase = 2 * Math.PI * (x[n] * u[i] + y[n] * v[i]);
      const [cos, sin] = [Math.cos(phase), Math.sin(phase)];
      field.re[i] += currents.re[n] * cos - currents.im[n] * sin;
      field.im[i] += currents.re[n] * sin + currents.im[n] * cos;
    }
  }
  return field;
}
