// A grouped linear array, and the order being looked at.
//
// Steered to u₀, its field at u = u₀ + δ is Σₙ Pₙ(u)·Sₙ(δ) over the group sizes n (Avser 2015, eq. 3.7 to 3.9).
// The primary factor Pₙ, one group's own pattern, does not depend on the order.
// The secondary factor Sₙ = Σ a·exp(j2πcδ), over the groups' centres c, does not depend on the scan.
// Both are tabulated at δ = ±j·sampleStep. A "kind" is an index into the sizes; a "step" is 0.1° of scan.
import { lanes, madd, rows, setLanes } from '../lanes';

const MOST_GROUPS = 256;

export const sizes = new StaticArray<i32>(MOST_GROUPS);
export let kinds = 0;
export let groups = 0;
export let elements = 0;
export let spacing: f64 = 0;
export let sampleStep: f64 = 0;
/** Samples in a row: enough for δ up to 2, and even. */
export let reach = 0;
/** A bound on |d²/du²| of the array factor, for any order: Σ |w|·(2πx)². */
export let curvature: f64 = 0;
export let cosExponent: f64 = 0;

/** Indexed by a centre's distance from the middle, in half-spacings. */
export let cosines = rows<f64>(0, 0);
export let sines = rows<f64>(0, 0);
let currents = rows<f64>(0, 0);

export const order = new StaticArray<i32>(MOST_GROUPS);
/** Counts changes to the order, so that what was computed from it can be reused. */
export let revision: i64 = 0;

export function addSize(size: i32, count: i32): void {
  sizes[kinds++] = size;
  groups += count;
  elements += size * count;
}

export function place(position: i32, kind: i32): void {
  order[position] = kind;
  revision++;
}

/** The centre of a group that begins at element `start`, in half-spacings from the middle of the array. */
export function centreOf(start: i32, kind: i32): i32 {
  return 2 * start + sizes[kind] - elements;
}

/** The current on each element of a group. */
export function currentOf(centre: i32, kind: i32): f64 {
  return currents[kind][abs(centre)];
}

export function elementPower(u: f64): f64 {
  return Math.pow(max<f64>(0, 1 - u * u), cosExponent);
}

export function buildModel(d: f64, edge: f64, equalPower: bool, q: f64, step: f64): void {
  spacing = d;
  cosExponent = q;
  sampleStep = step;
  reach = (<i32>(2 / step) + 4) & ~1;

  currents = rows<f64>(kinds, elements);
  for (let kind = 0; kind < kinds; kind++) {
    const share = equalPower ? 1 / Math.sqrt(sizes[kind]) : 1;
    for (let centre = 0; centre < elements; centre++) {
      // Avser 2015, eq. 3.15.
      currents[kind][centre] = share * (edge + (1 - edge) * Math.cos((Math.PI * centre) / (2 * elements)));
    }
  }
  for (let n = 0; n < elements; n++) {
    const distance = abs(2 * n + 1 - elements);
    let most: f64 = 0;
    for (let kind = 0; kind < kinds; kind++)
      most = max(most, currentOf(max(0, distance + 1 - sizes[kind]), kind));
    curvature += most * (Math.PI * spacing * distance) ** 2;
  }
  tabulatePhasors();
}

function tabulatePhasors(): void {
  const count = max(2, elements);
  cosines = rows<f64>(count, reach);
  sines = rows<f64>(count, reach);
  for (let j = 0; j < reach; j++) {
    const phase = Math.PI * spacing * sampleStep * j;
    cosines[0][j] = 1;
    cosines[1][j] = Math.cos(phase);
    sines[1][j] = Math.sin(phase);
  }
  for (let centre = 2; centre < count; centre++) {
    for (let j = 0; j < reach; j += 2) {
      const c = lanes(cosines[centre - 1], j),
        s = lanes(sines[centre - 1], j);
      const dc = lanes(cosines[1], j),
        ds = lanes(sines[1], j);
      setLanes(cosines[centre], j, f64x2.sub(f64x2.mul(c, dc), f64x2.mul(s, ds)));
      setLanes(sines[centre], j, madd<f64>(s, dc, f64x2.mul(c, ds)));
    }
  }
}
