import type { Beam } from '../array/beam.js';
import { extentOf } from '../array/phased-array.js';
import { magnitudes } from '../complex.js';
import { fieldOf } from '../field/beam-field.js';
import { highest } from '../numbers.js';
import { radians } from '../units.js';

const SAMPLES_PER_LOBE = 4;
/** At that sampling, a lobe's best sample is at least 0.85 of its top. */
const CONTENDING = 0.8;
const MOST_CONTENDERS = 64;
const RAYS = 48;
const SAMPLES_PER_RAY = 40;

/** A direction, and the size of the field there. */
export interface Spot {
  readonly u: number;
  readonly v: number;
  readonly value: number;
}

/** A beam's field over the u-v plane, and steps along u and v that resolve its lobes. */
export interface Surface {
  /** Directions beyond the horizon are drawn in to it, in place. */
  readonly at: (u: Float64Array, v: Float64Array) => Float64Array;
  readonly stepU: number;
  readonly stepV: number;
}

export function surfaceOf(beam: Beam): Surface {
  const field = fieldOf(beam);
  const { width, height } = extentOf(beam.array.elements);
  const [stepU, stepV] = [width, height].map((side) => 1 / (SAMPLES_PER_LOBE * Math.max(side + 0.5, 4)));
  const at = (u: Float64Array, v: Float64Array): Float64Array => {
    for (let i = 0; i < u.length; i++) {
      const sine2 = u[i] * u[i] + v[i] * v[i];
      if (sine2 <= 1) continue;
      u[i] /= Math.sqrt(sine2);
      v[i] /= Math.sqrt(sine2);
    }
    return magnitudes(field({ u, v }));
  };
  return { at, stepU, stepV };
}

/** The top of the lobe that holds the commanded direction. */
export function mainPeak(surface: Surface, { array, scanDeg, phiDeg = 0 }: Beam): Spot {
  const sine = Math.max(-1, Math.min(1, array.squint * Math.sin(radians(scanDeg))));
  const aim = { u: sine * Math.cos(radians(phiDeg)), v: sine * Math.sin(radians(phiDeg)), value: 0 };
  return climb(surface, aim, 16);
}

/** The highest field outside the main lobe, which ends at the first minimum along each ray from its peak. */
export function highestPlanarSideLobe(surface: Surface, peak: Spot): number {
  const isElsewhere = ({ u, v }: Spot): boolean =>
    Math.hypot((u - peak.u) / surface.stepU, (v - peak.v) / surface.stepV) > 1;
  let best = highestOnRays(surface, peak);
  const tops = sampledTops(surface, CONTENDING * best).filter(isElsewhere);
  for (const top of tops.toSorted((a, b) => b.value - a.value).slice(0, MOST_CONTENDERS)) {
    if (top.value < CONTENDING * best) break;
    const refined = climb(surface, top, 6);
    if (isElsewhere(refined)) best = Math.max(best, refined.value);
  }
  return best;
}

/** Uphill by compass search, from half a step down to 2^−halvings of one. */
function climb({ at, stepU, stepV }: Surface, start: Spot, halvings: number): Spot {
  let spot = { ...start, value: at(Float64Array.of(start.u), Float64Array.of(start.v))[0] };
  for (let stride = 0.5; stride >= 2 ** -halvings;) {
    const [east, north] = [stride * stepU, stride * stepV];
    const u = Float64Array.of(spot.u + east, spot.u - east, spot.u, spot.u);
    const v = Float64Array.of(spot.v, spot.v, spot.v + north, spot.v - north);
    const values = at(u, v);
    const best = values.indexOf(highest(values));
    if (values[best] > spot.value * (1 + 1e-12)) spot = { u: u[best], v: v[best], value: values[best] };
    else stride /= 2;
  }
  return spot;
}

/** The samples of a grid over visible space, horizon included, that are above `floor` and all their neighbours. */
function sampledTops({ at, stepU, stepV }: Surface, floor: number): Spot[] {
  const [halfU, halfV] = [Math.ceil(1 / stepU) + 2, Math.ceil(1 / stepV) + 2];
  const [columns, rows] = [2 * halfU + 1, 2 * halfV + 1];
  const cells = new Int32Array(columns * rows);
  const [u, v] = [new Float64Array(cells.length), new Float64Array(cells.length)];
  let count = 0;
  for (let row = 1; row < rows - 1; row++) {
    const inward = Math.max(0, Math.abs(row - halfV) - 1) * stepV;
    const reach = Math.floor(Math.sqrt(Math.max(0, 1 - inward * inward)) / stepU) + 1;
    for (let column = -reach; column <= reach; column++, count++) {
      cells[count] = row * columns + halfU + column;
      u[count] = column * stepU;
      v[count] = (row - halfV) * stepV;
    }
  }
  const values = at(u.subarray(0, count), v.subarray(0, count));
  const grid = new Float64Array(cells.length);
  for (let i = 0; i < count; i++) grid[cells[i]] = values[i];

  const neighbours = [-1, 1, -columns, columns, -columns - 1, -columns + 1, columns - 1, columns + 1];
  const tops: Spot[] = [];
  for (let i = 0; i < count; i++) {
    if (values[i] <= floor) continue;
    let n = 0;
    while (n < neighbours.length && grid[cells[i] + neighbours[n]] <= values[i]) n++;
    if (n === neighbours.length) tops.push({ u: u[i], v: v[i], value: values[i] });
  }
  return tops;
}

/** A shoulder on the main lobe has no top of its own, but shows along a ray as a rise after a minimum. */
function highestOnRays({ at, stepU, stepV }: Surface, peak: Spot): number {
  const [u, v] = [0, 1].map(() => new Float64Array(RAYS * SAMPLES_PER_RAY));
  const lengths = Array.from({ length: RAYS }, (_, ray) => {
    const angle = (2 * Math.PI * ray) / RAYS;
    const [du, dv] = [(Math.cos(angle) * stepU) / 2, (Math.sin(angle) * stepV) / 2];
    let length = 0;
    for (let i = ray * SAMPLES_PER_RAY; length < SAMPLES_PER_RAY; i++, length++) {
      u[i] = peak.u + length * du;
      v[i] = peak.v + length * dv;
      if (u[i] * u[i] + v[i] * v[i] > 1) break;
    }
    return length;
  });
  const values = at(u, v);
  const levels = lengths.map((length, ray) => {
    const along = values.subarray(ray * SAMPLES_PER_RAY, ray * SAMPLES_PER_RAY + length);
    const rise = along.findIndex((value, i) => i > 0 && value > along[i - 1] + 1e-5 * peak.value);
    return rise < 0 ? 0 : highest(along.subarray(rise));
  });
  return highest(levels);
}
