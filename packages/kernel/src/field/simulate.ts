import type { Beam } from '../array/beam.js';
import { hasDirectivity, requireKnownPlane } from '../array/phased-array.js';
import { type ComplexArray, phasesRad } from '../complex.js';
import { requireCount } from '../errors.js';
import { isotropicField } from '../metrics/directivity.js';
import { steps } from '../numbers.js';
import type { Pattern } from '../pattern.js';
import { degrees, FLOOR_DB, radians, wrapDeg } from '../units.js';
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
  for (const phi of phis) requireKnownPlane(beam.array, phi);
  const [thetaDeg, phiDeg, u, v] = [0, 1, 2, 3].map(() => new Float64Array(length));
  const isBehind = new Uint8Array(length);
  const sines = thetas.map((theta) => Math.sin(radians(theta)));
  const sides = Uint8Array.from(thetas, (theta) => Number(Math.abs(wrapDeg(theta)) > 90));
  phis.forEach((phi, plane) => {
    const first = plane * thetas.length;
    const [cos, sin] = [Math.cos(radians(phi)), Math.sin(radians(phi))];
    thetaDeg.set(thetas, first);
    phiDeg.fill(phi, first, first + thetas.length);
    isBehind.set(sides, first);
    for (let i = 0; i < sines.length; i++) {
      u[first + i] = sines[i] * cos;
      v[first + i] = sines[i] * sin;
    }
  });
  const field = beamField(beam, { u, v, isBehind }, options);
  const phaseDeg = phasesRad(field);
  for (let i = 0; i < length; i++) phaseDeg[i] = degrees(phaseDeg[i]);
  return {
    quantity: hasDirectivity(beam.array) ? 'directivity' : 'level',
    frequencyHz: beam.array.frequencyHz,
    thetaDeg,
    phiDeg,
    levelDb: levelsDb(field, isotropicField(beam)),
    phaseDeg,
  };
}

/** On `points` × `points` directions. */
export function simulateUvMap(beam: Beam, points = 441, options?: FieldOptions): UvMap {
  requireCount("the points along a map's side", points, 2, Math.floor(Math.sqrt(MOST_SAMPLES)));
  requireKnownPlane(beam.array, 90);
  const axis = Float64Array.from({ length: points }, (_, i) => (2 * i) / (points - 1) - 1);
  // Only the middle of each row is visible. The directions are those stretches, end to end.
  let count = 0;
  const rows = Array.from(axis, (v) => {
    const first = axis.findIndex((u) => u * u + v * v <= 1 + 1e-12);
    const length = first < 0 ? 0 : points - 2 * first;
    return { first: Math.max(0, first), start: count, end: (count += length) };
  });
  const [u, v] = [new Float64Array(count), new Float64Array(count)];
  rows.forEach(({ first, start, end }, row) => {
    u.set(axis.subarray(first, first + end - start), start);
    v.fill(axis[row], start, end);
  });
  const visibleDb = levelsDb(beamField(beam, { u, v }, options), isotropicField(beam));
  const levelDb = new Float64Array(points ** 2).fill(NaN);
  rows.forEach(({ first, start, end }, row) => {
    levelDb.set(visibleDb.subarray(start, end), row * points + first);
  });
  return { axis, levelDb };
}

/** `amplitudeToDb` of each size over the reference, without its square root and its slower logarithm. */
function levelsDb({ re, im }: ComplexArray, reference: number): Float64Array {
  const levels = new Float64Array(re.length);
  const scale = reference ** -2;
  for (let i = 0; i < re.length; i++) {
    const levelDb = 10 * Math.LOG10E * Math.log((re[i] * re[i] + im[i] * im[i]) * scale);
    levels[i] = levelDb < FLOOR_DB ? FLOOR_DB : levelDb;
  }
  return levels;
}

function drawingAngles({ array }: Beam): Float64Array {
  const lobeDeg = degrees(1 / array.apertureWavelengths);
  return steps(-90, 90, [0.1, 0.05, 0.02, 0.01, 0.005].find((step) => step <= lobeDeg / 10) ?? 0.002);
}
