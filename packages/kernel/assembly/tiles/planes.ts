// The field of a tiling for scans in several planes, in single precision, updated by what a move changes.
//
// A move gives new weights to the elements of a few rows. Their change to the field is summed along u for each row,
// and then added over the grid with that row's phasor, so a move costs its rows, not its elements, per sample.
import { Floats, lanes, madd, norm, rows as table, setLanes } from '../lanes';
import {
  columnPhasors,
  columns,
  elementPower,
  endVisible,
  firstVisible,
  halfU,
  halfV,
  isVisible,
  lines,
  placeOf,
  rowPhasors,
  rows,
  sineAt,
  stride,
} from './grid';

const MOST_PLANES = 64;
const MOST_CELLS = 4096;

class Plane {
  u0: f64 = 0;
  v0: f64 = 0;
  /** The element's power at each sample outside the main lobe, and 0 at the others. */
  gains: Floats = new StaticArray<f32>(lines * stride);
  field: Floats = new StaticArray<f32>(2 * lines * stride);
  trial: Floats = new StaticArray<f32>(2 * lines * stride);
  /** As (re, im): by cell as kept, and by staged element as tried. */
  weights: Floats = new StaticArray<f32>(2 * columns * rows);
  tried: Floats = new StaticArray<f32>(2 * columns * rows);
  /** By cell, as (re, im): the phasor towards the commanded direction. */
  aims: StaticArray<f64> = new StaticArray<f64>(2 * columns * rows);
  peakRe: f64 = 0;
  peakIm: f64 = 0;
  trialRe: f64 = 0;
  trialIm: f64 = 0;
}

const planes = new StaticArray<Plane | null>(MOST_PLANES);
let planeCount = 0;

// The move in hand: each element's cell, and its new tile's amplitude and centroid.
const cells = new StaticArray<i32>(MOST_CELLS);
const amplitudes = new StaticArray<f64>(MOST_CELLS);
const centresX = new StaticArray<f64>(MOST_CELLS);
const centresY = new StaticArray<f64>(MOST_CELLS);
let staged = 0;
let firstRow = 0;
let lastRow = 0;
let rowSums = table<f32>(0, 0);

function planeAt(index: i32): Plane {
  return changetype<Plane>(planes[index]);
}

/** The main lobe reaches `reachU` and `reachV` from the commanded direction. */
export function addPlane(u0: f64, v0: f64, reachU: f64, reachV: f64): void {
  if (planeCount == 0) rowSums = table<f32>(rows, 2 * stride);
  const plane = new Plane();
  plane.u0 = u0;
  plane.v0 = v0;
  for (let line = 0; line < lines; line++) {
    for (let i = 0; i <= 2 * halfU; i++) {
      const u = sineAt(i, halfU),
        v = sineAt(line, halfV);
      const isMainLobe = abs(u - u0) < reachU && abs(v - v0) < reachV;
      if (!isMainLobe && isVisible(i, line)) plane.gains[line * stride + i] = <f32>elementPower(u, v);
    }
  }
  for (let cell = 0; cell < columns * rows; cell++) {
    const phase = 2 * Math.PI * (placeOf(cell % columns, columns) * u0 + placeOf(cell / columns, rows) * v0);
    plane.aims[2 * cell] = Math.cos(phase);
    plane.aims[2 * cell + 1] = Math.sin(phase);
  }
  planes[planeCount++] = plane;
}

export function beginMove(): void {
  staged = 0;
  firstRow = rows;
  lastRow = -1;
}

/** The centroid is in cells. */
export function stage(cell: i32, amplitude: f64, column: f64, row: f64): void {
  cells[staged] = cell;
  amplitudes[staged] = amplitude;
  centresX[staged] = placeOf(column, columns);
  centresY[staged++] = placeOf(row, rows);
  firstRow = min(firstRow, cell / columns);
  lastRow = max(lastRow, cell / columns);
}

/** Fills `rowSums`, and the trial's field in the commanded direction. */
function sumRows(plane: Plane): void {
  for (let row = firstRow; row <= lastRow; row++) memory.fill(changetype<usize>(rowSums[row]), 0, 8 * stride);
  plane.trialRe = plane.peakRe;
  plane.trialIm = plane.peakIm;
  let phase: f64 = NaN,
    cos: f64 = 0,
    sin: f64 = 0;
  for (let n = 0; n < staged; n++) {
    const own = -2 * Math.PI * (centresX[n] * plane.u0 + centresY[n] * plane.v0);
    if (own != phase) {
      cos = Math.cos((phase = own));
      sin = Math.sin(phase);
    }
    const cell = cells[n];
    const re = (plane.tried[2 * n] = <f32>(amplitudes[n] * cos)) - plane.weights[2 * cell];
    const im = (plane.tried[2 * n + 1] = <f32>(amplitudes[n] * sin)) - plane.weights[2 * cell + 1];
    plane.trialRe += re * plane.aims[2 * cell] - im * plane.aims[2 * cell + 1];
    plane.trialIm += re * plane.aims[2 * cell + 1] + im * plane.aims[2 * cell];
    addScaled(rowSums[cell / columns], columnPhasors[cell % columns], f32x4.splat(re), f32x4.splat(im));
  }
}

function addScaled(sum: Floats, row: Floats, re: v128, im: v128): void {
  for (let i = 0, length = stride; i < length; i += 4) {
    const rowRe = lanes(row, i),
      rowIm = lanes(row, length + i);
    setLanes(sum, i, f32x4.sub(madd<f32>(re, rowRe, lanes(sum, i)), f32x4.mul(im, rowIm)));
    setLanes(sum, length + i, madd<f32>(im, rowRe, madd<f32>(re, rowIm, lanes(sum, length + i))));
  }
}

/** The field in the commanded direction, element included, for the move last tried in this plane. */
export function trialPeak(index: i32): f64 {
  const plane = planeAt(index);
  return Math.hypot(plane.trialRe, plane.trialIm) * Math.sqrt(elementPower(plane.u0, plane.v0));
}

/** Σ (field / (`limit` × peak))¹² over the side lobes' samples, were the staged move made. */
export function tryPlane(index: i32, limit: f64): f64 {
  const plane = planeAt(index);
  sumRows(plane);
  const scale = f32x4.splat(<f32>((limit * trialPeak(index)) ** -2));
  const field = plane.field,
    trial = plane.trial,
    gains = plane.gains,
    sums = rowSums,
    phasors = rowPhasors;
  const length = stride,
    count = lines,
    first = firstRow,
    last = lastRow;
  // The lower bound keeps the sixth power clear of denormal numbers, which are slow.
  const least = f32x4.splat(1e-4),
    most = f32x4.splat(1e4);
  let total = f32x4.splat(0);
  for (let line = 0; line < count; line++) {
    for (let i = firstVisible[line], end = endVisible[line]; i < end; i += 4) {
      const at = 2 * line * length + i;
      let re = lanes(field, at),
        im = lanes(field, at + length);
      for (let row = first; row <= last; row++) {
        const cos = f32x4.splat(phasors[row][line]),
          sin = f32x4.splat(phasors[row][count + line]);
        const sumRe = lanes(sums[row], i),
          sumIm = lanes(sums[row], length + i);
        re = f32x4.add(re, f32x4.sub(f32x4.mul(cos, sumRe), f32x4.mul(sin, sumIm)));
        im = f32x4.add(im, madd<f32>(cos, sumIm, f32x4.mul(sin, sumRe)));
      }
      setLanes(trial, at, re);
      setLanes(trial, at + length, im);
      const ratio = f32x4.mul(norm<f32>(re, im), f32x4.mul(lanes(gains, line * length + i), scale));
      const power = f32x4.pmin(most, f32x4.pmax(least, ratio));
      const cube = f32x4.mul(power, f32x4.mul(power, power));
      total = madd<f32>(cube, cube, total);
    }
  }
  return (
    f32x4.extract_lane(total, 0) +
    f32x4.extract_lane(total, 1) +
    f32x4.extract_lane(total, 2) +
    f32x4.extract_lane(total, 3)
  );
}

/** Call only once the move has been tried in every plane. */
export function keepMove(): void {
  for (let index = 0; index < planeCount; index++) {
    const plane = planeAt(index);
    const field = plane.field;
    plane.field = plane.trial;
    plane.trial = field;
    plane.peakRe = plane.trialRe;
    plane.peakIm = plane.trialIm;
    for (let n = 0; n < staged; n++) {
      plane.weights[2 * cells[n]] = plane.tried[2 * n];
      plane.weights[2 * cells[n] + 1] = plane.tried[2 * n + 1];
    }
  }
}

function powerAt(plane: Plane, sample: i32, line: i32): f32 {
  if (<u32>sample >= <u32>stride || <u32>line >= <u32>lines) return 0;
  const re = plane.field[2 * line * stride + sample],
    im = plane.field[(2 * line + 1) * stride + sample];
  return (re * re + im * im) * plane.gains[line * stride + sample];
}

/** How far the top of the parabola through three powers' fields lies above the middle one, as a ratio. */
function rise(before: f32, here: f32, after: f32): f32 {
  if (before == 0 || after == 0 || before >= here || after > here) return 1;
  const a = Mathf.sqrt(before / here),
    c = Mathf.sqrt(after / here);
  return 1 + ((a - c) * (a - c)) / (8 * (2 - a - c));
}

/** The highest side lobe of the tiling as kept, between samples too, as a ratio of field. */
export function highestLobe(index: i32): f64 {
  const plane = planeAt(index);
  let highest: f32 = 0;
  for (let line = 0; line < lines; line++) {
    for (let i = firstVisible[line]; i < endVisible[line]; i++) {
      const power = powerAt(plane, i, line);
      if (power <= (highest * highest) / 2) continue;
      const alongU = rise(powerAt(plane, i - 1, line), power, powerAt(plane, i + 1, line));
      const alongV = rise(powerAt(plane, i, line - 1), power, powerAt(plane, i, line + 1));
      highest = max(highest, Mathf.sqrt(power) * alongU * alongV);
    }
  }
  return highest / (Math.hypot(plane.peakRe, plane.peakIm) * Math.sqrt(elementPower(plane.u0, plane.v0)));
}
