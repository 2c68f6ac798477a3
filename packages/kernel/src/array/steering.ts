import { fromPolar, phasesRad } from '../complex.js';
import { requireWithin } from '../errors.js';
import { channelFields } from '../field/beam-field.js';
import { radians } from '../units.js';
import type { Beam, Scan } from './beam.js';
import { type PhasedArray, requireKnownPlane } from './phased-array.js';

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
