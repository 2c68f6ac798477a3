// Where a dip is: the bottom of one resonator's shape if it has that, and otherwise its middle.
import { highest } from '@beambench/kernel';
import { type Bottom, type Fit, fitBottom, parabolaBottom, type PowerTrace } from './dip-shape.js';
import type { Valley } from './valleys.js';

/** The windows that are fitted, to each side, in half widths. The widest that fits well gives the answer. */
const WINDOWS = [2.2, 1.5, 1, 0.6];
/** A fit is good if it misses by no more than noise and this share of the power. */
const GOOD_FIT = 0.012;
/** The windows for a dip and its neighbour together, past each, in distances between the two. */
const JOINT_WINDOWS = [1.2, 0.9];

/** The height at which a dip's width is taken. It is a little over half, to clear any ridge that splits the dip. */
export const HALF = 0.56;

/** Where the trace first passes a share of the way from the valley's bottom to its lower ridge, on each side. */
export function spanAt(
  { frequenciesHz: f, smooth: p }: PowerTrace,
  { at, from, to }: Valley,
  share: number,
): [lowHz: number, highHz: number] {
  const level = p[at] + share * (Math.min(p[from], p[to]) - p[at]);
  const crossingHz = (step: number): number => {
    let i = at;
    while (p[i + step] < level) i += step;
    return f[i] + ((f[i + step] - f[i]) * (level - p[i])) / (p[i + step] - p[i]);
  };
  return [crossingHz(-1), crossingHz(1)];
}

/** `bottoms` are the trace's smallest valleys. */
export function locate(trace: PowerTrace, valley: Valley, bottoms: readonly Valley[]): Bottom {
  const f = trace.frequenciesHz;
  const { at, from, to } = valley;
  const [lowHz, highHz] = spanAt(trace, valley, HALF);
  const [middleHz, widthHz] = [(lowHz + highHz) / 2, highHz - lowHz];
  const leastHz = 4.6 * (f[at + 1] - f[at]);
  const fitIn = (window: number): (Fit & { window: number })[] => {
    const reachHz = Math.max(leastHz, (window * widthHz) / 2);
    const centreHz = window > 1 ? middleHz : f[at];
    const fit = fitBottom(trace, Math.max(f[from], centreHz - reachHz), Math.min(f[to], centreHz + reachHz));
    return fit && fit.frequencyHz > lowHz && fit.frequencyHz < highHz ? [{ ...fit, window }] : [];
  };
  const fits = WINDOWS.flatMap(fitIn);
  const good = fits.filter(({ misfit }) => misfit < GOOD_FIT).slice(0, 2);
  const compared = good.length > 0 ? good : fits;
  const { frequencyHz, sigmaHz } = compared.at(0) ?? roughBottom(trace, at, middleHz, widthHz);
  // A narrow window fits one wrinkle of a ragged dip all too well.
  const raggedness = Math.max(0, (fits.at(0)?.misfit ?? 0) - GOOD_FIT);
  const spreadHz = highest([0, ...compared.map((fit) => Math.abs(fit.frequencyHz - frequencyHz))]);
  const fitted = { frequencyHz, sigmaHz: Math.hypot(sigmaHz, spreadHz, (widthHz * raggedness) / 4) };
  if (good.some(({ window }) => window > 1)) return fitted;

  const inner = bottoms.filter((one) => f[one.at] > lowHz && f[one.at] < highHz);
  const middle = middleOf(trace, valley, inner);
  if (inner.length < 2) return middle.sigmaHz < fitted.sigmaHz / 2 ? middle : fitted;
  // As one bottom of a split dip outgrows the other, the resonance passes from the middle to that bottom.
  const share = lopsidedness(trace.smooth, valley, inner);
  const deeper = fitIn(0.3).at(0) ?? parabolaBottom(trace, at);
  const apartHz = deeper.frequencyHz - middle.frequencyHz;
  return {
    frequencyHz: middle.frequencyHz + share * apartHz,
    sigmaHz: Math.hypot(
      (1 - share) * middle.sigmaHz,
      share * Math.max(deeper.sigmaHz, fitted.sigmaHz),
      share * (1 - share) * apartHz,
    ),
  };
}

/**
 * A dip on the flank of a deeper one has little shape of its own, and ripple moves its bottom by several MHz.
 * Two resonators fitted to both dips span enough of the ripple to average it away.
 */
export function locateBeside(trace: PowerTrace, valley: Valley, neighbour: Valley): Bottom | undefined {
  const f = trace.frequenciesHz;
  const [lowHz, highHz] = [f[Math.min(valley.at, neighbour.at)], f[Math.max(valley.at, neighbour.at)]];
  const gapHz = highHz - lowHz;
  // Ripple may have made the valley itself, some way from the true bottom.
  const wantedHz = [f[valley.at] - gapHz / 2, f[valley.at] + gapHz / 2] as const;
  const fits = JOINT_WINDOWS.flatMap((window) => {
    const [fromHz, toHz] = [lowHz - window * gapHz, highHz + window * gapHz];
    const fit = fitBottom(trace, Math.max(f[0], fromHz), Math.min(f[f.length - 1], toHz), wantedHz);
    return fit && fit.misfit < GOOD_FIT ? [fit] : [];
  });
  if (fits.length === 0) return undefined;
  const [{ frequencyHz, sigmaHz }] = fits;
  const secondHz = fits.at(1)?.frequencyHz ?? f[valley.at];
  return { frequencyHz, sigmaHz: Math.hypot(sigmaHz, secondHz - frequencyHz) };
}

/** Halfway between the walls, at three heights above any ridge inside. They agree if the dip is symmetric. */
function middleOf(trace: PowerTrace, valley: Valley, inner: readonly Valley[]): Bottom {
  const p = trace.smooth;
  const depth = Math.min(p[valley.from], p[valley.to]) - p[valley.at];
  const ridge = highest([0, ...inner.slice(1).map(({ from }) => (p[from] - p[valley.at]) / depth)]);
  const spans = [0.1, 0.25, 0.4].map((share) => spanAt(trace, valley, ridge + share * (1 - ridge)));
  const middlesHz = spans.map(([lowHz, highHz]) => (lowHz + highHz) / 2);
  const noiseHz = ((spans[1][1] - spans[1][0]) * trace.noise) / depth / 4;
  return { frequencyHz: middlesHz[1], sigmaHz: Math.hypot(2 * (middlesHz[2] - middlesHz[0]), noiseHz) };
}

/** From 0, for bottoms of about one depth, to 1, where the second hardly falls below the ridge. */
function lopsidedness(p: Float64Array, { at, from, to }: Valley, inner: readonly Valley[]): number {
  const [, second] = inner.map((one) => p[one.at]).sort((a, b) => a - b);
  const ridge = highest(inner.slice(1).map((one) => p[one.from]));
  const scale = Math.max(ridge - p[at], 0.1 * (Math.min(p[from], p[to]) - p[at]));
  return Math.min(1, Math.max(0, ((second - p[at]) / scale - 0.3) / 0.3));
}

/** For a dip that is not shaped as one resonator's: its lowest point, which may be as far off as its middle is. */
function roughBottom(trace: PowerTrace, at: number, middleHz: number, widthHz: number): Bottom {
  const bottom = parabolaBottom(trace, at);
  return { ...bottom, sigmaHz: Math.hypot(bottom.sigmaHz, bottom.frequencyHz - middleHz, widthHz / 20) };
}
