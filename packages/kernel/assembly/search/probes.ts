// The current order's field at a thinned set of the judge's samples, in single precision.
// A group's term depends only on its kind and first element, so orders that begin alike share their sums.
import { Floats, lanes, rows, setLanes } from '../lanes';
import {
  centreOf,
  cosines,
  currentOf,
  curvature,
  elementPower,
  elements,
  groups,
  kinds,
  order,
  reach,
  sampleStep,
  sines,
  sizes,
} from './model';
import { scanAt } from './scan';

/** Every fourth sample is a probe, and each one near the commanded direction, where the peak is. */
const STRIDE = 4;

/** Probes in visible space, in rising u. */
export let probes = 0;
/** A row holds real parts from 0 and imaginary parts from here. A multiple of four. */
export let width = 0;
/** The probe at the commanded direction. */
export let commanded = 0;
/** Out to a probe's neighbours, the field is at most its own × rise + sag, or likewise theirs. */
export let rise = new StaticArray<f32>(0);
export let sag = new StaticArray<f32>(0);

let samples = new StaticArray<i32>(0);
let terms = rows<f32>(0, 0);
let aimedStep = -1;

// sums[n] and starts[n] follow the first n groups of `summed`, for n up to `depth`.
let sums = rows<f32>(0, 0);
let starts = new StaticArray<i32>(0);
let summed = new StaticArray<i32>(0);
let depth = 0;

export function allocateProbes(): void {
  width = (reach / STRIDE + 2 * STRIDE + 3) & ~3;
  samples = new StaticArray<i32>(width);
  rise = new StaticArray<f32>(width);
  sag = new StaticArray<f32>(width);
  terms = rows<f32>(elements * kinds, 2 * width);
  sums = rows<f32>(groups + 1, 2 * width);
  starts = new StaticArray<i32>(groups + 1);
  summed = new StaticArray<i32>(groups);
}

export function aimProbes(step: i32): void {
  if (step == aimedStep) return;
  aimedStep = step;
  depth = 0;
  const scan = scanAt(step);
  probes = 0;
  for (let sample = -scan.below.last; sample <= scan.above.last; sample++) {
    if (sample % STRIDE != 0 && abs(sample) > STRIDE) continue;
    const u = scan.u0 + sample * sampleStep;
    const gap = sampleStep * (abs(sample) < STRIDE ? 1 : STRIDE);
    const elementMost = Math.sqrt(elementPower(max<f64>(0, abs(u) - gap)));
    rise[probes] = <f32>(elementMost / Math.sqrt(elementPower(u)));
    sag[probes] = <f32>((elementMost * curvature * gap * gap) / 8);
    if (sample == 0) commanded = probes;
    samples[probes++] = sample;
  }
  for (let kind = 0; kind < kinds; kind++) {
    for (let start = 0; start + sizes[kind] <= elements; start++) {
      tabulateTerm(terms[start * kinds + kind], centreOf(start, kind), kind, step);
    }
  }
}

function tabulateTerm(term: Floats, centre: i32, kind: i32, step: i32): void {
  const scan = scanAt(step);
  const above = scan.above.primary[kind],
    below = scan.below.primary[kind];
  const cos = cosines[abs(centre)],
    sin = sines[abs(centre)];
  const current = currentOf(centre, kind);
  for (let probe = 0; probe < probes; probe++) {
    const sample = samples[probe];
    const j = abs(sample);
    const field = current * (sample < 0 ? below[j] : above[j]);
    term[probe] = <f32>(field * cos[j]);
    term[width + probe] = <f32>((sample * centre < 0 ? -field : field) * sin[j]);
  }
}

/** The field of the order's first `count` groups. */
export function sumOfFirst(count: i32): Floats {
  let position = 0;
  while (position < min(depth, count) && summed[position] == order[position]) position++;
  for (; position < count; position++) {
    const kind = order[position];
    const before = sums[position],
      after = sums[position + 1],
      term = terms[starts[position] * kinds + kind];
    for (let i = 0, end = 2 * width; i < end; i += 4)
      setLanes(after, i, f32x4.add(lanes(before, i), lanes(term, i)));
    summed[position] = kind;
    starts[position + 1] = starts[position] + sizes[kind];
    depth = position + 1;
  }
  return sums[count];
}
