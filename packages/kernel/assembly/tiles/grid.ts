// A lattice of elements, and the u-v grid on which its field is sampled. The field separates: each element's term is
// its column's phasor along u times its row's phasor along v.
import { rows as table } from '../lanes';

export let columns = 0;
export let rows = 0;
export let spacing: f64 = 0;
let cosExponent: f64 = 0;

/** Samples from the centre to the horizon. */
export let halfU = 0;
export let halfV = 0;
/** Samples along u, rounded up to a multiple of four. Rows of complex numbers hold their imaginary parts from here. */
export let stride = 0;
/** Samples along v. */
export let lines = 0;
export let columnPhasors = table<f32>(0, 0);
export let rowPhasors = table<f32>(0, 0);
/** For each line, the fours of samples that reach into visible space. */
export let firstVisible = new StaticArray<i32>(0);
export let endVisible = new StaticArray<i32>(0);

export function prepare(width: i32, height: i32, d: f64, q: f64, samplesU: i32, samplesV: i32): void {
  columns = width;
  rows = height;
  spacing = d;
  cosExponent = q;
  halfU = samplesU;
  halfV = samplesV;
  stride = (2 * halfU + 4) & ~3;
  lines = 2 * halfV + 1;
  columnPhasors = phasors(columns, halfU, stride);
  rowPhasors = phasors(rows, halfV, lines);
  firstVisible = new StaticArray<i32>(lines);
  endVisible = new StaticArray<i32>(lines);
  for (let line = 0; line < lines; line++) {
    let first = 0;
    while (!isVisible(first, line)) first++;
    firstVisible[line] = first & ~3;
    endVisible[line] = (2 * halfU - first + 4) & ~3;
  }
}

function phasors(count: i32, half: i32, length: i32): StaticArray<StaticArray<f32>> {
  const all = table<f32>(count, 2 * length);
  for (let n = 0; n < count; n++) {
    for (let i = 0; i < length; i++) {
      const phase = 2 * Math.PI * placeOf(n, count) * sineAt(i, half);
      all[n][i] = <f32>Math.cos(phase);
      all[n][length + i] = <f32>Math.sin(phase);
    }
  }
  return all;
}

/** In wavelengths from the centre. */
export function placeOf(index: f64, count: i32): f64 {
  return (index - <f64>(count - 1) / 2) * spacing;
}

export function sineAt(sample: i32, half: i32): f64 {
  return <f64>sample / half - 1;
}

/** Within half a step of visible space, so that a lobe on the horizon is seen. */
export function isVisible(sample: i32, line: i32): bool {
  const u = max<f64>(0, abs(sineAt(sample, halfU)) - 0.5 / halfU);
  const v = max<f64>(0, abs(sineAt(line, halfV)) - 0.5 / halfV);
  return u * u + v * v <= 1;
}

export function elementPower(u: f64, v: f64): f64 {
  return Math.pow(max<f64>(0, 1 - u * u - v * v), cosExponent);
}
