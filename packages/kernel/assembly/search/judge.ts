// One order's side-lobe level, in double precision. Levels are ratios of field to the main lobe's peak.
import { Doubles, lanes, madd, norm, rows, setLanes } from '../lanes';
import { aimPolynomial, highestBetween, horizonBound } from './polynomial';
import {
  centreOf,
  cosines,
  currentOf,
  curvature,
  groups,
  kinds,
  order,
  reach,
  revision,
  sampleStep,
  sines,
  sizes,
} from './model';
import { LAST_STEP, Scan, scanAt, Side } from './scan';

/** Room for the element pattern's share in what a lobe's top exceeds its samples by. */
const ELEMENT_SAG = 1.02;

let secondaryRe = rows<f64>(0, 0);
let secondaryIm = rows<f64>(0, 0);
let secondaryRevision: i64 = -1;
let powerAbove = new StaticArray<f64>(0);
let powerBelow = new StaticArray<f64>(0);

// What `survey` found: the main lobe's samples, and the highest sampled field outside it.
let peak = 0;
let lowerEdge = 0;
let upperEdge = 0;
let highestSample: f64 = 0;

export function allocateJudge(): void {
  secondaryRe = rows<f64>(kinds, reach);
  secondaryIm = rows<f64>(kinds, reach);
  powerAbove = new StaticArray<f64>(reach + 2);
  powerBelow = new StaticArray<f64>(reach + 2);
}

function sumSecondaries(): void {
  for (let kind = 0; kind < kinds; kind++) {
    memory.fill(changetype<usize>(secondaryRe[kind]), 0, reach * 8);
    memory.fill(changetype<usize>(secondaryIm[kind]), 0, reach * 8);
  }
  for (let position = 0, start = 0; position < groups; position++) {
    const kind = order[position];
    const centre = centreOf(start, kind);
    const current = currentOf(centre, kind);
    addScaled(secondaryRe[kind], cosines[abs(centre)], current);
    addScaled(secondaryIm[kind], sines[abs(centre)], centre < 0 ? -current : current);
    start += sizes[kind];
  }
  secondaryRevision = revision;
}

function addScaled(sum: Doubles, row: Doubles, scale: f64): void {
  const scales = f64x2.splat(scale);
  for (let j = 0, end = reach; j < end; j += 2)
    setLanes(sum, j, madd<f64>(lanes(row, j), scales, lanes(sum, j)));
}

/** S(−δ) is the conjugate of S(δ) and P is real, so one table of S serves both sides. */
function samplePower(power: Doubles, side: Side): void {
  const primary = side.primary;
  for (let j = 0, last = side.last; j <= last; j += 2) {
    let re = f64x2.splat(0);
    let im = re;
    for (let kind = 0; kind < kinds; kind++) {
      const factor = lanes(primary[kind], j);
      re = madd<f64>(factor, lanes(secondaryRe[kind], j), re);
      im = madd<f64>(factor, lanes(secondaryIm[kind], j), im);
    }
    setLanes(power, j, norm<f64>(re, im));
  }
  setLanes(power, side.last + 1, f64x2.splat(0));
}

function powerAt(sample: i32): f64 {
  return sample < 0 ? powerBelow[-sample] : powerAbove[sample];
}

function highestPower(power: Doubles, first: i32, last: i32): f64 {
  let most = f64x2.splat(0);
  for (let j = first; j <= last; j += 2) most = f64x2.pmax(most, lanes(power, j));
  return max(f64x2.extract_lane(most, 0), f64x2.extract_lane(most, 1));
}

function survey(scan: Scan): void {
  if (secondaryRevision != revision) sumSecondaries();
  samplePower(powerAbove, scan.above);
  samplePower(powerBelow, scan.below);

  const uphill = powerAt(1) > powerAt(-1) ? 1 : -1;
  peak = 0;
  while (powerAt(peak + uphill) > powerAt(peak)) peak += uphill;
  upperEdge = max(peak, 0);
  while (upperEdge < scan.above.last && powerAt(upperEdge + 1) <= powerAt(upperEdge)) upperEdge++;
  lowerEdge = min(peak, 0);
  while (lowerEdge > -scan.below.last && powerAt(lowerEdge - 1) <= powerAt(lowerEdge)) lowerEdge--;

  const above = highestPower(powerAbove, upperEdge + 1, scan.above.last);
  highestSample = Math.sqrt(max(above, highestPower(powerBelow, 1 - lowerEdge, scan.below.last)));
}

/** The most that a lobe can reach whose highest sample is `field`. */
function ceilingOf(field: f64): f64 {
  return field * ELEMENT_SAG + (curvature * sampleStep * sampleStep) / 8;
}

function topNear(scan: Scan, sample: i32): f64 {
  const u = scan.u0 + sample * sampleStep;
  return highestBetween(max<f64>(-1, u - sampleStep), min<f64>(1, u + sampleStep));
}

/** The true top of the lobes on one side, from sample `edge` outward, if that is above `floor`. */
function highestLobe(scan: Scan, sign: i32, edge: i32, floor: f64): f64 {
  const power = sign > 0 ? powerAbove : powerBelow;
  const last = sign > 0 ? scan.above.last : scan.below.last;
  let highest = floor;
  for (let j = edge + 1; j <= last; j++) {
    const isTop = power[j] > power[j - 1] && power[j] >= power[j + 1];
    if (isTop && ceilingOf(Math.sqrt(power[j])) > highest) highest = max(highest, topNear(scan, sign * j));
  }
  return highest;
}

/** The same for the stretch between the last sample and the horizon, where a grating lobe may be rising. */
function highestAtHorizon(scan: Scan, sign: i32, edge: i32, floor: f64): f64 {
  const last = sign > 0 ? scan.above.last : scan.below.last;
  const u = scan.u0 + sign * last * sampleStep;
  if (edge == last || ceilingOf(horizonBound(u, sign)) <= floor) return floor;
  return max(floor, highestBetween(u, sign));
}

function highestAtHorizons(scan: Scan, floor: f64): f64 {
  return highestAtHorizon(scan, 1, upperEdge, highestAtHorizon(scan, -1, -lowerEdge, floor));
}

function refinedRatio(scan: Scan): f64 {
  const inside = highestLobe(scan, 1, upperEdge, highestLobe(scan, -1, -lowerEdge, highestSample));
  return highestAtHorizons(scan, inside) / topNear(scan, peak);
}

/** From the samples alone: typically within 0.05 dB. */
export function roughSideLobeRatio(step: i32): f64 {
  survey(scanAt(step));
  return highestSample / Math.sqrt(powerAt(peak));
}

export function sideLobeRatio(step: i32): f64 {
  const scan = scanAt(step);
  survey(scan);
  aimPolynomial(scan.u0);
  return refinedRatio(scan);
}

/** Whether `sideLobeRatio(step) <= limit`, refining only when the samples leave it open. */
export function meets(step: i32, limit: f64): bool {
  const scan = scanAt(step);
  survey(scan);
  const peakSample = Math.sqrt(powerAt(peak));
  if (highestSample > limit * ceilingOf(peakSample)) return false;
  aimPolynomial(scan.u0);
  const allowed = limit * peakSample;
  if (ceilingOf(highestSample) <= allowed && highestAtHorizons(scan, allowed) <= allowed) return true;
  return refinedRatio(scan) <= limit;
}

/** The last step up to which every one meets the limit; −1 if broadside does not. */
export function lastStepWithin(limit: f64): i32 {
  let step = 0;
  while (step <= LAST_STEP && meets(step, limit)) step++;
  return step - 1;
}
