import type { Beam } from '../array/steering.js';
import type { ComplexArray } from '../complex.js';
import { radians } from '../units.js';
import type { FieldOptions } from './array-factor.js';
import { fieldOf } from './beam-field.js';

/** The far field, element included, as a function of sin θ in the plane of the scan. */
export function cutField(beam: Beam, options?: FieldOptions): (sines: Float64Array) => ComplexArray {
  const field = fieldOf(beam, options);
  const phi = radians(beam.phiDeg ?? 0);
  const [cos, sin] = [Math.cos(phi), Math.sin(phi)];
  return (sines) => field({ u: sines.map((sine) => sine * cos), v: sines.map((sine) => sine * sin) });
}
