import { type ComplexArray, fromPolar, phasesRad } from '../complex.js';
import { requireWithin } from '../errors.js';
import { channelFields } from '../field/beam-field.js';
import { radians } from '../units.js';
import { type PhasedArray, requireKnownPlane } from './phased-array.js';

/** A commanded direction: `scanDeg` from broadside, in the plane `phiDeg` from the x axis (0 if left out). */
export interface Scan {
  readonly scanDeg: number;
  readonly phiDeg?: number;
}

/** An array with its channels set. The weights may be ideal, quantised or as found on a bench. */
export interface Beam extends Scan {
  readonly array: PhasedArray;
  readonly weights: ComplexArray;
  /**
   * From the array's centre to the probe; left out for the far field. Every field, pattern and metric of
   * `{ ...beam, distanceM }` is then what a range of that length would measure, with spherical waves from each
   * element. The weights stay focused at infinity, and levels keep the far field's reference, so a directivity is the
   * one that the range would report. A distance inside the array is refused (see `checkDistance`).
   */
  readonly distanceM?: number;
}

/** Each channel gets its taper and its steering phase. */
export function steerBeam(array: PhasedArray, { scanDeg, phiDeg = 0 }: Scan): Beam {
  return {
    array,
    scanDeg,
    phiDeg,
    weights: fromPolar(array.amplitudes, steeringPhasesRad(array, { scanDeg, phiDeg })),
  };
}

/** −2π(x·u₀ + y·v₀) at each channel's position, not wrapped (Avser 2015, eq. 3.14); or what undoes its field's phase. */
export function steeringPhasesRad(array: PhasedArray, { scanDeg, phiDeg = 0 }: Scan): Float64Array {
  requireWithin('the scan in degrees', scanDeg, -90, 90);
  requireWithin('φ in degrees', phiDeg, -360, 360);
  requireKnownPlane(array, phiDeg);
  const sine = array.squint * Math.sin(radians(scanDeg));
  const [u, v] = [sine * Math.cos(radians(phiDeg)), sine * Math.sin(radians(phiDeg))];
  if (array.isMatched) {
    const fields = channelFields(array, { u: Float64Array.of(u), v: Float64Array.of(v) });
    return Float64Array.from(fields, (field) => -phasesRad(field)[0]);
  }
  const { x, y } = array.channels;
  return x.map((_, channel) => -2 * Math.PI * (x[channel] * u + y[channel] * v));
}
