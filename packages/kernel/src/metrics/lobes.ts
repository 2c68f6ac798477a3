import type { Beam } from '../array/steering.js';
import type { FieldOptions } from '../field/array-factor.js';
import { cutField } from '../field/cut-field.js';
import { highest, maximise } from '../numbers.js';
import { radians } from '../units.js';

const RIPPLE = 10 ** (-10 / 20);

/** A beam's field along its cut, sampled in sin θ outward from the commanded direction. */
export interface SampledCut {
  readonly sines: Float64Array;
  readonly fields: Float64Array;
  readonly fieldAt: (sine: number) => number;
  /** Indices: the main lobe's highest sample, and its first minimum on each side. */
  readonly top: number;
  readonly lowerEdge: number;
  readonly upperEdge: number;
  readonly step: number;
}

/** In sin θ: at least 16 samples to a side lobe. */
export function sampleStep(apertureWavelengths: number): number {
  return 1 / (16 * Math.max(apertureWavelengths, 16));
}

/** The main lobe is the one that holds the commanded direction, out to its first minima. */
export function sampleCut(beam: Beam, options?: FieldOptions): SampledCut {
  const { along, at: fieldAt } = cutField(beam, options);
  const step = sampleStep(beam.array.apertureWavelengths);
  const aim = Math.max(-1, Math.min(1, beam.array.squint * Math.sin(radians(beam.scanDeg))));
  const aimed = Math.floor((1 + aim) / step);
  const last = aimed + Math.floor((1 - aim) / step);
  const sines = new Float64Array(last + 1).map((_, i) => aim + (i - aimed) * step);
  const fields = along(sines);

  const sample = (i: number): number => (i < 0 || i > last ? 0 : fields[i]);
  const uphill = sample(aimed + 1) > sample(aimed - 1) ? 1 : -1;
  let top = aimed;
  while (sample(top + uphill) > sample(top)) top += uphill;
  let upperEdge = Math.max(top, aimed);
  while (upperEdge < last && fields[upperEdge + 1] <= fields[upperEdge]) upperEdge++;
  let lowerEdge = Math.min(top, aimed);
  while (lowerEdge > 0 && fields[lowerEdge - 1] <= fields[lowerEdge]) lowerEdge--;

  const cut = { sines, fields, fieldAt, top, lowerEdge, upperEdge, step };
  return beam.array.element.kind === 'measured' ? pastRipple(cut) : cut;
}

/** Noise in measured elements puts minima all over the main lobe. Only one 10 dB below its peak ends it. */
function pastRipple(cut: SampledCut): SampledCut {
  const { fields } = cut;
  let { top } = cut;
  const edgeFrom = (start: number, side: 1 | -1): number => {
    let i = start;
    while (i + side in fields && (fields[i] > RIPPLE * fields[top] || fields[i + side] <= fields[i])) {
      i += side;
      if (fields[i] > fields[top]) top = i;
    }
    return i;
  };
  const [lowerEdge, upperEdge] = [edgeFrom(cut.lowerEdge, -1), edgeFrom(cut.upperEdge, 1)];
  return { ...cut, top, lowerEdge, upperEdge };
}

/** The true top of the lobe whose highest sample is `index`. */
export function lobeTop({ sines, fieldAt, step }: SampledCut, index: number): { at: number; value: number } {
  return maximise(fieldAt, Math.max(-1, sines[index] - step), Math.min(1, sines[index] + step));
}

/** The highest field outside the main lobe; 0 if the main lobe fills visible space. */
export function highestSideLobe(cut: SampledCut): number {
  const { sines, fields, fieldAt, lowerEdge, upperEdge } = cut;
  const last = fields.length - 1;
  const tops: number[] = [];
  fields.forEach((field, i) => {
    const isTop = (i === 0 || field >= fields[i - 1]) && (i === last || field >= fields[i + 1]);
    if (isTop && (i < lowerEdge || i > upperEdge)) tops.push(i);
  });
  // A lobe sampled at under half the highest cannot overtake it between samples.
  const contending = highest(tops.map((i) => fields[i])) / 2;
  const levels = tops.filter((i) => fields[i] >= contending).map((i) => lobeTop(cut, i).value);
  if (lowerEdge > 0) levels.push(maximise(fieldAt, -1, sines[0]).value);
  if (upperEdge < last) levels.push(maximise(fieldAt, sines[last], 1).value);
  return Math.max(0, highest(levels));
}

/** The sin θ, on one side of the peak, at which the field first falls to `level`; undefined if it never does. */
export function crossing(cut: SampledCut, level: number, side: 1 | -1): number | undefined {
  const { sines, fields, fieldAt, top } = cut;
  let i = top;
  while (i + side in fields && fields[i + side] > level) i += side;
  let [inside, outside] = [sines[i], i + side in sines ? sines[i + side] : side];
  if (fieldAt(outside) > level) return undefined;
  for (let halving = 0; halving < 40; halving++) {
    const middle = (inside + outside) / 2;
    if (fieldAt(middle) > level) inside = middle;
    else outside = middle;
  }
  return inside;
}
