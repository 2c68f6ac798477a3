import type { Beam } from '../array/beam.js';
import type { FieldOptions } from '../field/array-factor.js';
import { cutField } from '../field/cut-field.js';
import { highest, maximise } from '../numbers.js';
import { radians } from '../units.js';

const RIPPLE = 10 ** (-10 / 20);
/** The narrowest lobe, the first of a −120 dB Chebyshev taper, has a sample within 0.89 of its top. */
const CONTENDING = 0.8;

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
  /** Whether noise may cross a level many times within the main lobe. */
  readonly isRippled?: boolean;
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
  const sines = new Float64Array(last + 1);
  for (let i = 0; i <= last; i++) sines[i] = aim + (i - aimed) * step;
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
  return beam.array.element.kind === 'measured' || beam.distanceM !== undefined ? pastRipple(cut) : cut;
}

/** Noise in measured elements puts minima in the main lobe, as a short range does. Only one 10 dB below its peak ends it. */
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
  return { ...cut, top, lowerEdge, upperEdge, isRippled: true };
}

/** The true top of the lobe whose highest sample is `index`. */
export function lobeTop({ sines, fieldAt, step }: SampledCut, index: number): { at: number; value: number } {
  const sample = { at: sines[index], value: fieldAt(sines[index]) };
  const top = maximise(fieldAt, Math.max(-1, sample.at - step), Math.min(1, sample.at + step));
  return top.value > sample.value ? top : sample;
}

/** The highest field outside the main lobe; 0 if the main lobe fills visible space. */
export function highestSideLobe(cut: SampledCut): number {
  const { sines, fields, fieldAt, lowerEdge, upperEdge } = cut;
  const last = fields.length - 1;
  const tops: number[] = [];
  let best = 0;
  for (let i = 0; i <= last; i++) {
    const isTop = (i === 0 || fields[i] >= fields[i - 1]) && (i === last || fields[i] >= fields[i + 1]);
    if (!isTop || (i >= lowerEdge && i <= upperEdge)) continue;
    tops.push(i);
    best = Math.max(best, fields[i]);
  }
  const contending = CONTENDING * best;
  const levels = tops.filter((i) => fields[i] >= contending).map((i) => lobeTop(cut, i).value);
  // The samples stop short of the horizon, where a grating lobe may be rising.
  const toHorizon = (i: number, horizon: number): void => {
    if (Math.max(fields[i], fieldAt(horizon)) >= contending / 2)
      levels.push(maximise(fieldAt, sines[i], horizon).value);
  };
  if (lowerEdge > 0) toHorizon(0, -1);
  if (upperEdge < last) toHorizon(last, 1);
  return Math.max(0, highest(levels));
}

/**
 * The sin θ, on one side of the peak, at which the field falls to `level`: for the first time, or with ripple for
 * the last time within the main lobe. Undefined if the horizon or a far higher lobe comes first.
 */
export function crossing(cut: SampledCut, level: number, side: 1 | -1): number | undefined {
  const { sines, fields, fieldAt, top } = cut;
  let i = top;
  if (cut.isRippled) {
    i = side < 0 ? cut.lowerEdge : cut.upperEdge;
    while (i !== top && fields[i] <= level) i -= side;
  }
  for (; i + side in fields && fields[i + side] > level; i += side) {
    if (fields[i + side] > Math.SQRT2 * fields[top]) return undefined;
  }
  const probe = (sine: number): { sine: number; excess: number } => ({ sine, excess: fieldAt(sine) - level });
  let [inside, outside] = [probe(sines[i]), probe(i + side in sines ? sines[i + side] : side)];
  if (outside.excess > 0) return undefined;
  for (let halving = 0; halving < 12; halving++) {
    const middle = probe((inside.sine + outside.sine) / 2);
    if (middle.excess > 0) inside = middle;
    else outside = middle;
  }
  // Over so short a stretch the field is a straight line.
  const share = inside.excess > 0 ? inside.excess / (inside.excess - outside.excess) : 0;
  return inside.sine + share * (outside.sine - inside.sine);
}
