import { hasDirectivity } from '../array/phased-array.js';
import type { Beam } from '../array/steering.js';
import { magnitudes, phasesRad } from '../complex.js';
import { InputError, requireCount } from '../errors.js';
import { isotropicField } from '../metrics/directivity.js';
import { steps } from '../numbers.js';
import type { Pattern } from '../pattern.js';
import { amplitudeToDb, degrees, radians, wrapDeg } from '../units.js';
import type { FieldOptions } from './array-factor.js';
import { beamField } from './beam-field.js';

const MOST_SAMPLES = 4_200_000;

/** Directivity over visible space. */
export interface UvMap {
  /** The values of u, which are also those of v. */
  readonly axis: Float64Array;
  /** In dBi, a row for each v. NaN beyond the horizon. */
  readonly levelDb: Float64Array;
}

/** Directivity and phase in the plane of the scan. By default from −90° to 90°, finely enough to show each lobe. */
export function simulateCut(
  beam: Beam,
  thetaDeg: Float64Array = drawingAngles(beam),
  options?: FieldOptions,
): Pattern {
  return simulateGrid(beam, thetaDeg, Float64Array.of(beam.phiDeg ?? 0), options);
}

/** Directivity and phase at every θ for each φ in turn. */
export function simulateGrid(
  beam: Beam,
  thetas: Float64Array,
  phis: Float64Array,
  options?: FieldOptions,
): Pattern {
  const length = thetas.length * phis.length;
  requireCount('the number of directions in a pattern', length, 0, MOST_SAMPLES);
  if (phis.some((phi) => phi % 180 !== 0)) requireWholePatterns(beam);
  const thetaDeg = Float64Array.from({ length }, (_, i) => thetas[i % thetas.length]);
  const phiDeg = Float64Array.from({ length }, (_, i) => phis[Math.floor(i / thetas.length)]);
  const [u, v] = [Math.cos, Math.sin].map((turn) =>
    thetaDeg.map((theta, i) => Math.sin(radians(theta)) * turn(radians(phiDeg[i]))),
  );
  const isBehind = Uint8Array.from(thetaDeg, (theta) => Number(Math.abs(wrapDeg(theta)) > 90));
  const field = beamField(beam, { u, v, isBehind }, options);
  const reference = isotropicField(beam);
  return {
    quantity: hasDirectivity(beam.array) ? 'directivity' : 'level',
    frequencyHz: beam.array.frequencyHz,
    thetaDeg,
    phiDeg,
    levelDb: magnitudes(field).map((size) => amplitudeToDb(size / reference)),
    phaseDeg: phasesRad(field).map(degrees),
  };
}

/** On `points` × `points` directions. */
export function simulateUvMap(beam: Beam, points = 441, options?: FieldOptions): UvMap {
  requireCount("the points along a map's side", points, 2, Math.floor(Math.sqrt(MOST_SAMPLES)));
  requireWholePatterns(beam);
  const axis = Float64Array.from({ length: points }, (_, i) => (2 * i) / (points - 1) - 1);
  const u = Float64Array.from({ length: points ** 2 }, (_, i) => axis[i % points]);
  const v = Float64Array.from({ length: points ** 2 }, (_, i) => axis[Math.floor(i / points)]);
  const reference = isotropicField(beam);
  const levelDb = magnitudes(beamField(beam, { u, v }, options)).map((size, i) =>
    u[i] ** 2 + v[i] ** 2 > 1 + 1e-12 ? NaN : amplitudeToDb(size / reference),
  );
  return { axis, levelDb };
}

function requireWholePatterns({ array }: Beam): void {
  if (!hasDirectivity(array))
    throw new InputError('the element patterns are single cuts, so only φ = 0 is known');
}

function drawingAngles({ array }: Beam): Float64Array {
  const lobeDeg = degrees(1 / array.apertureWavelengths);
  return steps(-90, 90, [0.1, 0.05, 0.02, 0.01, 0.005].find((step) => step <= lobeDeg / 10) ?? 0.002);
}
