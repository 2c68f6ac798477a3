import { type ComplexArray, fromPolar } from '../complex.js';
import { requireWithin } from '../errors.js';
import { radians } from '../units.js';
import type { PhasedArray } from './phased-array.js';

/** A commanded direction: `scanDeg` from broadside, in the plane `phiDeg` from the x axis (0 if left out). */
export interface Scan {
  readonly scanDeg: number;
  readonly phiDeg?: number;
}

/** An array with its channels set. The weights may be ideal, quantised or as found on a bench. */
export interface Beam extends Scan {
  readonly array: PhasedArray;
  readonly weights: ComplexArray;
}

/** Each channel gets the taper and the phase −2π(x·u₀ + y·v₀) of its own position (Avser 2015, eq. 3.14). */
export function steerBeam(array: PhasedArray, { scanDeg, phiDeg = 0 }: Scan): Beam {
  requireWithin('the scan in degrees', scanDeg, -90, 90);
  requireWithin('φ in degrees', phiDeg, -360, 360);
  const sine = array.squint * Math.sin(radians(scanDeg));
  const [u, v] = [sine * Math.cos(radians(phiDeg)), sine * Math.sin(radians(phiDeg))];
  const { x, y } = array.channels;
  const phases = x.map((_, channel) => -2 * Math.PI * (x[channel] * u + y[channel] * v));
  return { array, scanDeg, phiDeg, weights: fromPolar(array.amplitudes, phases) };
}
