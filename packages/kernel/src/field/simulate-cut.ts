import type { Beam } from '../array/steering.js';
import { magnitudes, phasesRad } from '../complex.js';
import { isotropicField } from '../metrics/directivity.js';
import { steps } from '../numbers.js';
import type { Pattern } from '../pattern.js';
import { amplitudeToDb, degrees, radians, wrapDeg } from '../units.js';
import { cutField } from './cut-field.js';

/** Directivity and phase in the plane of the scan. By default from −90° to 90°, finely enough to show each lobe. */
export function simulateCut(beam: Beam, thetaDeg: Float64Array = drawingAngles(beam)): Pattern {
  const field = cutField(beam)(thetaDeg.map((theta) => Math.sin(radians(theta))));
  const reference = isotropicField(beam);
  const isDark = (theta: number): boolean =>
    beam.array.element.kind === 'cos' && Math.abs(wrapDeg(theta)) > 90;
  return {
    quantity: 'directivity',
    frequencyHz: beam.array.frequencyHz,
    thetaDeg,
    phiDeg: new Float64Array(thetaDeg.length).fill(beam.phiDeg ?? 0),
    levelDb: magnitudes(field).map((size, i) => amplitudeToDb(isDark(thetaDeg[i]) ? 0 : size / reference)),
    phaseDeg: phasesRad(field).map(degrees),
  };
}

function drawingAngles({ array }: Beam): Float64Array {
  const lobeDeg = degrees(1 / array.apertureWavelengths);
  return steps(-90, 90, [0.1, 0.05, 0.02, 0.01, 0.005].find((step) => step <= lobeDeg / 10) ?? 0.002);
}
