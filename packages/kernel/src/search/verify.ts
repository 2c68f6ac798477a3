// The last word on every result: plain sums on a fine grid, sharing nothing with the code that found it.
import type { Beam } from '../array/beam.js';
import { elementField } from '../array/element.js';
import { elementCurrents } from '../array/feed-matrix.js';
import { extentOf, isPlanar } from '../array/phased-array.js';
import { magnitudes } from '../complex.js';
import { beamField } from '../field/beam-field.js';
import type { Directions } from '../field/directions.js';
import { plainArrayFactor } from '../field/plain-sum.js';
import { peakField } from '../metrics/beam-metrics.js';
import { highest, steps } from '../numbers.js';
import { amplitudeToDb, FLOOR_DB, radians } from '../units.js';

/** No lobe's top is then more than 0.003 dB above its best sample. */
const SAMPLES_PER_LOBE = 64;
const GRID_ERROR_DB = 0.005;
/** A planar array gets from three to eight samples to a lobe, as about a second of sums allows. */
const MOST_PLANAR_TERMS = 4e7;

function plainLevels({ array, weights }: Beam, directions: Directions): Float64Array {
  if (array.element.kind === 'measured')
    return magnitudes(beamField({ array, weights }, directions, { precision: 'double' }));
  const factor = plainArrayFactor(array.elements, elementCurrents(array.feed, weights), directions);
  return magnitudes(factor).map(
    (size, i) => size * elementField(array.element, directions.u[i], directions.v[i]),
  );
}

/** `claimedDb`, unless plain sums find higher side lobes; then their level. */
export function verifiedSllDb(beam: Beam, claimedDb: number | null): number | null {
  const foundDb = isPlanar(beam.array) ? planarSllDb(beam) : linearSllDb(beam);
  return foundDb > (claimedDb ?? FLOOR_DB) + GRID_ERROR_DB ? foundDb : claimedDb;
}

function linearSllDb(beam: Beam): number {
  const half = Math.ceil(SAMPLES_PER_LOBE * Math.max(16, beam.array.apertureWavelengths));
  const u = steps(-half, half, 1).map((i) => i / half);
  const levels = plainLevels(beam, { u, v: new Float64Array(u.length) });
  const aim = Math.max(-1, Math.min(1, beam.array.squint * Math.sin(radians(beam.scanDeg))));

  // The sample nearest to the aim could lie beyond a null, so the climb starts up the slope at the aim itself.
  const beside = Float64Array.of(Math.max(-1, aim - 1e-6), Math.min(1, aim + 1e-6));
  const [left, right] = plainLevels(beam, { u: beside, v: new Float64Array(2) });
  const uphill = right > left ? 1 : -1;
  let top = uphill * Math.ceil(uphill * half * (1 + aim));
  while (levels[top + uphill] > levels[top]) top += uphill;
  while (levels[top - uphill] > levels[top]) top -= uphill;
  let [lower, upper] = [top, top];
  while (levels[upper + 1] <= levels[upper]) upper++;
  while (levels[lower - 1] <= levels[lower]) lower--;
  const sideLobe = Math.max(0, highest(levels.subarray(0, lower)), highest(levels.subarray(upper + 1)));
  return amplitudeToDb(sideLobe / levels[top]);
}

/** Over all of visible space. The main lobe is whatever can be reached from the peak without going up. */
function planarSllDb(beam: Beam): number {
  const { width, height } = extentOf(beam.array.elements);
  const lobes = Math.max(8, width, height);
  const affordable = Math.sqrt(MOST_PLANAR_TERMS / beam.array.feed.elements) / 2;
  const half = Math.ceil(Math.max(3 * lobes, Math.min(affordable, 8 * lobes)));
  const side = 2 * half + 1;
  const sineAt = (i: number): number => i / half - 1;
  const visible = [...Array(side * side).keys()].filter(
    (i) => Math.hypot(sineAt(i % side), sineAt(Math.floor(i / side))) <= 1,
  );
  const u = Float64Array.from(visible, (i) => sineAt(i % side));
  const v = Float64Array.from(visible, (i) => sineAt(Math.floor(i / side)));
  const levels = new Float64Array(side * side);
  plainLevels(beam, { u, v }).forEach((level, n) => (levels[visible[n]] = level));

  const around = [-1, 1, -side, side, -side - 1, -side + 1, side - 1, side + 1];
  const top = levels.indexOf(highest(levels));
  const mainLobe = new Set([top]);
  for (const i of mainLobe) {
    for (const next of around.map((offset) => i + offset))
      if (levels[next] > 0 && levels[next] <= levels[i]) mainLobe.add(next);
  }
  const sideLobe = highest(visible.filter((i) => !mainLobe.has(i)).map((i) => levels[i]));
  return amplitudeToDb(Math.max(0, sideLobe) / peakField(beam));
}
