import { amplitudeToDb, type ComplexArray, highest, lowest, sum } from '@beambench/kernel';
import type { Resonance } from '@beambench/rf';
import { HALF, locate, locateBeside, spanAt } from './dip-place.js';
import { fitBottom, type PowerTrace } from './dip-shape.js';
import { withoutEcho } from './echo.js';
import { type Hollow, withoutRipple } from './ripple.js';
import { merged, trimmed, type Valley, valleysOf } from './valleys.js';

/** Its uncertainty comes from the scatter about the fitted shape, and from the choice of window. */
export interface Dip extends Resonance {
  /** About halfway up, in power. */
  readonly widthHz: number;
  /** How far it falls below its surroundings, as a share of the incident power. */
  readonly prominence: number;
  /** The same, but below the higher side only, which a close neighbour or the sweep's end does not lower. */
  readonly depth: number;
  /** Between its outermost bottoms. Zero unless it is split. */
  readonly splitHz: number;
}

/** As shares of the highest power. A shallower dip is ripple, and a lower ridge does not even part two bottoms. */
const [LEAST_PROMINENCE, LEAST_RIDGE] = [0.04, 0.01];
/**
 * A ridge lower than a share of a dip's depth splits the dip without making two of it. Bottoms that are farther apart
 * than `near`, as a share of their frequency, are more likely two modes.
 */
const JOINING = {
  usual: { near: 0.03, nearRidge: 0.3, farRidge: 0.08 },
  generous: { near: 0.08, nearRidge: 0.55, farRidge: 0.08 },
};
/** With `none`, each bottom of a split dip counts as one. */
export type Joining = 'none' | keyof typeof JOINING;
/** Ripple is measured between at most this many dips, each at least this share of the deepest. */
const MAIN = { most: 5, share: 0.45 };
/** A dip is on its neighbour's flank if the ridge between them has at most this share of its other side's height. */
const FLANK = 0.7;

/** Ripple is taken out if that leaves this share of the scatter, or less. */
const CLEARLY_BETTER = 0.8;

/** A trace's power, ready to be searched. */
export function powerTrace(frequenciesHz: Float64Array, reflection: ComplexArray): PowerTrace {
  const raw = traceOf(frequenciesHz, reflection);
  const dips = mainDips(raw);
  const quiet = withoutEcho(frequenciesHz, reflection);
  const flattened = [...new Set([reflection, quiet])].flatMap((one) =>
    withoutRipple(frequenciesHz, one, dips, raw.noise),
  );
  const cleaned = [quiet, ...flattened];
  const traces = cleaned.map((one) => ({ ...traceOf(frequenciesHz, one), measured: raw.smooth }));
  if (traces.length === 1) return traces[0];
  // The right account of the ripple is the one that leaves each dip most like one resonator's.
  const misfits = traces.map((trace, i) => {
    const each = dips.map(
      ({ frequencyHz, widthHz }) =>
        fitBottom(trace, frequencyHz - 1.5 * widthHz, frequencyHz + 1.5 * widthHz)?.scatter ?? 1,
    );
    return sum(each) * (i === 0 ? CLEARLY_BETTER : 1);
  });
  return traces[dips.length > 0 ? misfits.indexOf(lowest(misfits)) : 1];
}

function traceOf(frequenciesHz: Float64Array, reflection: ComplexArray): PowerTrace {
  const { re, im } = reflection;
  const power = re.map((real, i) => real * real + im[i] * im[i]);
  const noise = noiseOf(power);
  const smooth = smoothed(power, noise > 0.004 ? Math.ceil(frequenciesHz.length / 400) : 0);
  return { frequenciesHz, reflection, power, smooth, measured: smooth, noise };
}

function mainDips(trace: PowerTrace): Hollow[] {
  const p = trace.smooth;
  const least = (MAIN.share * (highest(p) - lowest(p))) / 2;
  return merged(p, valleysOf(p), () => least)
    .filter(({ at, from, to }) => Math.min(p[from], p[to]) > p[at])
    .sort((a, b) => p[a.at] - p[b.at])
    .slice(0, MAIN.most)
    .map((valley) => {
      const [lowHz, highHz] = spanAt(trace, valley, HALF);
      return { frequencyHz: (lowHz + highHz) / 2, widthHz: highHz - lowHz };
    });
}

export function dipsOf(trace: PowerTrace, joining: Joining = 'usual'): Dip[] {
  const keepSplit = joining === 'none';
  const { near, nearRidge, farRidge } = JOINING[keepSplit ? 'usual' : joining];
  const { frequenciesHz: f, smooth: p, noise } = trace;
  const top = Math.min(1, highest(p));
  const leastRidge = Math.max(LEAST_RIDGE * top, 3 * noise);
  const least = keepSplit ? leastRidge : Math.max(LEAST_PROMINENCE * top, 5 * noise);
  const bottoms = merged(p, valleysOf(p), () => leastRidge);
  const parting = (valley: Valley, other: Valley): number => {
    const rim = Math.min(p[Math.min(valley.from, other.from)], p[Math.max(valley.to, other.to)]);
    const isNear = Math.abs(f[valley.at] / f[other.at] - 1) < near;
    return Math.max(least, (isNear ? nearRidge : farRidge) * (rim - p[valley.at]));
  };
  const isInside = ({ at, from, to }: Valley): boolean =>
    Math.min(p[from], p[to]) - p[at] > least / 2 && Math.max(p[from], p[to]) - p[at] > LEAST_PROMINENCE * top;
  const distinct = keepSplit
    ? bottoms
    : merged(
        p,
        merged(p, bottoms, () => least),
        parting,
      );
  const valleys = distinct.map((valley) => trimmed(p, valley)).filter(isInside);
  return valleys.map((valley, i) => {
    const { at, from, to } = valley;
    const [lowHz, highHz] = spanAt(trace, valley, HALF);
    const innerHz = bottoms.map((one) => f[one.at]).filter((hz) => hz > lowHz && hz < highHz);
    const splitHz = Math.max(0, highest(innerHz) - lowest(innerHz));
    const neighbour = splitHz > 0 ? undefined : leanedOn(p, valleys, i);
    const { frequencyHz, sigmaHz } =
      (neighbour && locateBeside(trace, valley, neighbour)) ?? locate(trace, valley, bottoms);
    return {
      frequencyHz,
      sigmaHz,
      levelDb: amplitudeToDb(Math.sqrt(Math.max(1e-12, lowest(trace.measured.subarray(from, to + 1))))),
      widthHz: highHz - lowHz,
      splitHz,
      depth: Math.max(p[from], p[to]) - p[at],
      prominence: Math.sqrt((p[from] - p[at]) * (p[to] - p[at])),
    };
  });
}

/** The deeper valley on whose flank valley `i` lies, if there is one. */
function leanedOn(p: Float64Array, valleys: readonly Valley[], i: number): Valley | undefined {
  const { at, from, to } = valleys[i];
  const [left, right] = [p[from] - p[at], p[to] - p[at]];
  if (Math.min(left, right) > FLANK * Math.max(left, right)) return undefined;
  return valleys.find((other, n) => n === (left < right ? i - 1 : i + 1) && p[other.at] < p[at]);
}

/** The standard deviation of white noise, from the median third difference, which smooth curves hardly have. */
function noiseOf(p: Float64Array): number {
  const jumps = p.subarray(3).map((_, i) => Math.abs(p[i + 3] - 3 * p[i + 2] + 3 * p[i + 1] - p[i]));
  return jumps.length < 40 ? 0 : jumps.sort()[jumps.length >> 1] / (0.6745 * Math.sqrt(20));
}

function smoothed(values: Float64Array, reach: number): Float64Array {
  return values.map((_, i) => {
    const near = values.subarray(Math.max(0, i - reach), i + reach + 1);
    return near.reduce((total, value) => total + value) / near.length;
  });
}
