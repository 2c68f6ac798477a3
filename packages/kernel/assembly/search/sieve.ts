// Throws out orders that provably fail, many at a time. The judge decides on the rest.
//
// An order is a head and a tail, and its field is the sum of theirs. The fields of all tails made of the same
// groups are tabulated once. At each probe they lie in a disc, which bounds the field of every order with a
// given head. The bounds fence in the main lobe, cap its peak, and tell which probes will fail the most tails.
import { Floats, lanes, norm, rows, setLanes } from '../lanes';
import { elements, groups } from './model';
import { aimProbes, allocateProbes, commanded, probes, rise, sag, sumOfFirst, width } from './probes';

/** Covers single-precision rounding, per element of unit current. */
const ROUNDING: f32 = 1e-5;
/** A tail that passed one probe will likely pass the next one along. */
const NEIGHBOUR_DISCOUNT: f32 = 0.6;

let headLength = 0;
let tails = 0;
/** By probe; within a row, four tails' real parts alternate with their imaginary parts. */
let tailFields = rows<f32>(0, 0);
let centres = new StaticArray<f32>(0);
let radii = new StaticArray<f32>(0);

/** For the current head, by probe: the most that the field can be, and how many radii that is too high. */
let ceilings = new StaticArray<f32>(0);
let promise = new StaticArray<f32>(0);
/** Tails still standing, in fours: (index of the four) << 4 | a bit for each. */
let standing = new StaticArray<i32>(0);
let survivors = new StaticArray<i32>(0);

export function allocateSieve(mostTails: i32): void {
  allocateProbes();
  const fours = (mostTails + 3) >> 2;
  tailFields = rows<f32>(width, 0);
  centres = new StaticArray<f32>(2 * width);
  radii = new StaticArray<f32>(width);
  ceilings = new StaticArray<f32>(width);
  promise = new StaticArray<f32>(width);
  standing = new StaticArray<i32>(fours);
  survivors = new StaticArray<i32>(4 * fours);
}

export function beginTails(step: i32, groupsInHead: i32): void {
  // By far the largest table, and fresh memory is slow: threads take this cost together, after the scout.
  if (tailFields[0].length == 0) tailFields = rows<f32>(width, 8 * standing.length);
  aimProbes(step);
  headLength = groupsInHead;
  tails = 0;
}

/** Tabulates the current order's tail. */
export function addTail(): void {
  const whole = sumOfFirst(groups),
    head = sumOfFirst(headLength);
  const at = 2 * (tails & ~3) + (tails & 3);
  for (let probe = 0; probe < probes; probe++) {
    const row = tailFields[probe];
    row[at] = whole[probe] - head[probe];
    row[at + 4] = whole[width + probe] - head[width + probe];
  }
  tails++;
}

export function endTails(): void {
  const count = tails;
  while (tails & 3) addTail();
  for (let probe = 0; probe < probes; probe++) encloseTails(probe);
  tails = count;
}

function sumOfLanes(x: v128): f32 {
  return (
    f32x4.extract_lane(x, 0) + f32x4.extract_lane(x, 1) + f32x4.extract_lane(x, 2) + f32x4.extract_lane(x, 3)
  );
}

function highestLane(x: v128): f32 {
  const pairs = f32x4.pmax(x, f32x4.shuffle(x, x, 2, 3, 0, 1));
  return f32x4.extract_lane(f32x4.pmax(pairs, f32x4.shuffle(pairs, pairs, 1, 0, 3, 2)), 0);
}

function encloseTails(probe: i32): void {
  const row = tailFields[probe];
  const end = 2 * tails;
  let re = f32x4.splat(0),
    im = re,
    farthest = re;
  for (let at = 0; at < end; at += 8) {
    re = f32x4.add(re, lanes(row, at));
    im = f32x4.add(im, lanes(row, at + 4));
  }
  re = f32x4.splat((centres[probe] = sumOfLanes(re) / <f32>tails));
  im = f32x4.splat((centres[width + probe] = sumOfLanes(im) / <f32>tails));
  for (let at = 0; at < end; at += 8) {
    farthest = f32x4.pmax(
      farthest,
      norm<f32>(f32x4.sub(lanes(row, at), re), f32x4.sub(lanes(row, at + 4), im)),
    );
  }
  radii[probe] = Mathf.sqrt(highestLane(farthest)) + ROUNDING * <f32>elements;
}

/**
 * The first trough of the ceilings that lies below `floor`, or −1 if the horizon comes first.
 * A lobe has one top, so the main lobe's peak is inside this fence, and a higher field outside it is a side lobe.
 */
function fence(direction: i32, floor: f32): i32 {
  let probe = commanded;
  for (; <u32>(probe + direction) < <u32>probes; probe += direction) {
    if (ceilings[probe] < floor && ceilings[probe + direction] > ceilings[probe]) return probe;
  }
  return -1;
}

/** Fills `promise`, and returns the field above which an order with this head fails at any promising probe. */
function weighProbes(head: Floats, limit: f32): f32 {
  for (let probe = 0; probe < probes; probe += 4) {
    const re = f32x4.add(lanes(head, probe), lanes(centres, probe));
    const im = f32x4.add(lanes(head, width + probe), lanes(centres, width + probe));
    setLanes(ceilings, probe, f32x4.add(f32x4.sqrt(norm<f32>(re, im)), lanes(radii, probe)));
  }
  const leastCommanded = ceilings[commanded] - 2 * radii[commanded];
  const lower = fence(-1, leastCommanded),
    upper = fence(1, leastCommanded);
  if (lower < 0 || upper < 0) return Infinity;

  let peak: f32 = 0;
  for (let probe = lower; probe <= upper; probe++)
    peak = max(peak, ceilings[probe] * rise[probe] + sag[probe]);
  const threshold = max(limit * peak, max(ceilings[lower], ceilings[upper])) + ROUNDING * <f32>elements;

  const thresholds = f32x4.splat(threshold);
  for (let probe = 0; probe < probes; probe += 4) {
    setLanes(promise, probe, f32x4.div(f32x4.sub(lanes(ceilings, probe), thresholds), lanes(radii, probe)));
  }
  for (let probe = lower; probe <= upper; probe++) promise[probe] = 0;
  for (let probe = probes; probe & 3; probe++) promise[probe] = 0;
  return threshold;
}

/** The most promising probe, or −1 when no tail can fail at any that is left. */
function bestProbe(): i32 {
  let most = f32x4.splat(0);
  for (let probe = 0; probe < probes; probe += 4) most = f32x4.pmax(most, lanes(promise, probe));
  const highest = highestLane(most);
  if (highest <= 0) return -1;
  let probe = 0;
  while (!v128.any_true(f32x4.eq(lanes(promise, probe), f32x4.splat(highest)))) probe += 4;
  while (promise[probe] != highest) probe++;
  return probe;
}

/** Tests the standing tails at one probe, without branches, and returns how many fours still stand. */
function strike(fours: i32, head: Floats, probe: i32, threshold: f32): i32 {
  const row = tailFields[probe],
    list = standing;
  const headRe = f32x4.splat(head[probe]),
    headIm = f32x4.splat(head[width + probe]);
  const most = f32x4.splat(threshold * threshold);
  let kept = 0;
  for (let i = 0; i < fours; i++) {
    const four = list[i];
    const at = (four >> 4) << 3;
    const power = norm<f32>(f32x4.add(headRe, lanes(row, at)), f32x4.add(headIm, lanes(row, at + 4)));
    const left = four & ~i32x4.bitmask(f32x4.gt(power, most));
    list[kept] = left;
    kept += i32((left & 15) != 0);
  }
  return kept;
}

/** Tries every tail behind the current order's head, and returns how many may meet the limit. */
export function sieveHead(limit: f32): i32 {
  const head = sumOfFirst(headLength);
  const threshold = weighProbes(head, limit);
  let fours = (tails + 3) >> 2;
  for (let i = 0; i < fours; i++) standing[i] = (i << 4) | 15;

  while (fours > 0 && threshold < Infinity) {
    const probe = bestProbe();
    if (probe < 0) break;
    // More than a diameter too high: no tail can cancel enough.
    if (promise[probe] > 2) return 0;
    fours = strike(fours, head, probe, threshold);
    promise[probe] = 0;
    if (probe > 0) promise[probe - 1] *= NEIGHBOUR_DISCOUNT;
    if (probe + 1 < probes) promise[probe + 1] *= NEIGHBOUR_DISCOUNT;
  }

  let count = 0;
  for (let i = 0; i < fours; i++) {
    for (let lane = 0; lane < 4; lane++) {
      const tail = 4 * (standing[i] >> 4) + lane;
      if (standing[i] & (1 << lane) && tail < tails) survivors[count++] = tail;
    }
  }
  return count;
}

/** Which tail, counted in the order they were added. */
export function survivor(index: i32): i32 {
  return survivors[index];
}
