import { amplitudeToDb, type ComplexArray, highest } from '@beambench/kernel';
import type { Resonance } from '@beambench/rf';
import { type Bottom, fitBottom, parabolaBottom, type PowerTrace } from './dip-shape.js';
import { withoutEcho } from './echo.js';

/** Its uncertainty comes from the scatter about the fitted shape, and from the choice of window. */
export interface Dip extends Resonance {
  /** Halfway up, in power. */
  readonly widthHz: number;
  /** How far it falls below its surroundings, as a share of the incident power. */
  readonly prominence: number;
  /** The same, but below the higher side only, which a close neighbour or the sweep's end does not lower. */
  readonly depth: number;
  /** Where it has more than one bottom, each of them. */
  readonly bottomsHz: readonly number[];
}

/** Shallower than this is ripple. */
const LEAST_PROMINENCE = 0.04;
/** A ridge lower than this share of a dip's depth splits the dip without making two of it. */
const SPLIT = { near: 0.3, far: 0.08 };
/** Bottoms that are farther apart than this share of their frequency are more likely two modes. */
const NEAR = 0.03;
/** The windows that are fitted, to each side, in half widths. The widest that fits well gives the answer. */
const WINDOWS = [2.2, 1.5, 1, 0.6];
/** A fit is good if it misses by no more than noise and this share of the power. */
const GOOD_FIT = 0.03;

interface Valley {
  readonly at: number;
  /** The ridges on either side. */
  readonly from: number;
  readonly to: number;
}

/** Every dip in a trace, by rising frequency. With `keepSplit`, each bottom of a split dip counts as one. */
export function findDips(frequenciesHz: Float64Array, reflection: ComplexArray, keepSplit = false): Dip[] {
  const { re, im } = withoutEcho(frequenciesHz, reflection);
  const power = re.map((real, i) => real * real + im[i] * im[i]);
  const noise = noiseOf(power);
  const trace = { frequenciesHz, power, noise };
  const smooth = smoothed(trace.power, noise > 0.004 ? Math.ceil(frequenciesHz.length / 400) : 0);
  const top = Math.min(1, highest(smooth));
  const least = Math.max((keepSplit ? 0.25 : 1) * LEAST_PROMINENCE * top, (keepSplit ? 3 : 5) * noise);
  const bottoms = merged(smooth, valleysOf(smooth), () => least);
  const splitRidge = (valley: Valley, other: Valley): number => {
    const rim = Math.min(smooth[Math.min(valley.from, other.from)], smooth[Math.max(valley.to, other.to)]);
    const isNear = Math.abs(frequenciesHz[valley.at] / frequenciesHz[other.at] - 1) < NEAR;
    return (isNear ? SPLIT.near : SPLIT.far) * (rim - smooth[valley.at]);
  };
  const valleys = keepSplit ? bottoms : merged(smooth, bottoms, splitRidge);
  const isInside = ({ at, from, to }: Valley): boolean =>
    Math.min(smooth[from], smooth[to]) - smooth[at] > least / 2 &&
    Math.max(smooth[from], smooth[to]) - smooth[at] > LEAST_PROMINENCE * top;
  return valleys.filter(isInside).map((valley) => {
    const within = bottoms.filter(({ at }) => at > valley.from && at < valley.to);
    return {
      ...describe(trace, smooth, valley, within.length > 1),
      bottomsHz: within.length > 1 ? within.map(({ at }) => frequenciesHz[at]) : [],
    };
  });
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

/** They tile the trace, so the first and last may have their lowest point at its end. */
function valleysOf(p: Float64Array): Valley[] {
  const valleys: Valley[] = [];
  for (let from = 0, i = 0; i < p.length - 1; from = i) {
    while (i < p.length - 1 && !(p[i + 1] > p[i])) i++;
    const at = i;
    while (i < p.length - 1 && p[i + 1] >= p[i]) i++;
    valleys.push({ at, from, to: i });
  }
  return valleys;
}

/** Joins neighbours, lowest ridge first, until every ridge rises as far above the shallower one as it must. */
function merged(
  p: Float64Array,
  valleys: readonly Valley[],
  mustRise: (shallower: Valley, deeper: Valley) => number,
): Valley[] {
  const left = [...valleys];
  const pair = (i: number): [Valley, Valley] =>
    p[left[i].at] > p[left[i + 1].at] ? [left[i], left[i + 1]] : [left[i + 1], left[i]];
  for (;;) {
    let lowest = { i: -1, rise: Infinity };
    for (let i = 0; i < left.length - 1; i++) {
      const [shallower, deeper] = pair(i);
      const rise = p[left[i].to] - p[shallower.at];
      if (rise < lowest.rise && rise < mustRise(shallower, deeper)) lowest = { i, rise };
    }
    const { i } = lowest;
    if (i < 0) return left;
    left.splice(i, 2, { at: pair(i)[1].at, from: left[i].from, to: left[i + 1].to });
  }
}

function describe(
  trace: PowerTrace,
  p: Float64Array,
  { at, from, to }: Valley,
  isSplit: boolean,
): Omit<Dip, 'bottomsHz'> {
  const f = trace.frequenciesHz;
  const halfway = (p[at] + Math.min(p[from], p[to])) / 2;
  const crossingHz = (step: number): number => {
    let i = at;
    while (p[i + step] < halfway) i += step;
    return f[i] + ((f[i + step] - f[i]) * (halfway - p[i])) / (p[i + step] - p[i]);
  };
  const [lowHz, highHz] = [crossingHz(-1), crossingHz(1)];
  const [middleHz, widthHz] = [(lowHz + highHz) / 2, highHz - lowHz];

  const leastHz = 4.6 * (f[at + 1] - f[at]);
  const fits = WINDOWS.flatMap((window) => {
    const reachHz = Math.max(leastHz, (window * widthHz) / 2);
    const centreHz = window > 1 ? middleHz : f[at];
    const [fromHz, toHz] = [Math.max(f[from], centreHz - reachHz), Math.min(f[to], centreHz + reachHz)];
    const fit = fitBottom(trace, fromHz, toHz);
    return fit && fit.frequencyHz > lowHz && fit.frequencyHz < highHz ? [fit] : [];
  });
  const good = fits.filter(({ misfit }) => misfit < GOOD_FIT).slice(0, 2);
  const compared = good.length > 0 ? good : fits;
  const { frequencyHz, sigmaHz, power } = isSplit
    ? { frequencyHz: middleHz, sigmaHz: Math.abs(f[at] - middleHz) / 2, power: p[at] }
    : (compared.at(0) ?? roughBottom(trace, at, middleHz, widthHz));
  // A narrow window fits one wrinkle of a ragged dip all too well.
  const raggedness = Math.max(0, (fits.at(0)?.misfit ?? 0) - GOOD_FIT);
  const spreadHz = highest([0, ...compared.map((fit) => Math.abs(fit.frequencyHz - frequencyHz))]);
  return {
    frequencyHz,
    sigmaHz: Math.hypot(sigmaHz, spreadHz, (widthHz * raggedness) / 4),
    levelDb: amplitudeToDb(Math.sqrt(raggedness > 0 ? p[at] : Math.max(power, Math.min(p[at], 1e-3)))),
    widthHz,
    depth: Math.max(p[from], p[to]) - p[at],
    prominence: Math.sqrt((p[from] - p[at]) * (p[to] - p[at])),
  };
}

/** For a dip that is not shaped as one resonator's: its lowest point, which may be as far off as its middle is. */
function roughBottom(trace: PowerTrace, at: number, middleHz: number, widthHz: number): Bottom {
  const bottom = parabolaBottom(trace, at);
  return { ...bottom, sigmaHz: Math.hypot(bottom.sigmaHz, bottom.frequencyHz - middleHz, widthHz / 20) };
}
