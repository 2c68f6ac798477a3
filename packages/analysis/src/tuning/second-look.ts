// One resonator's shape can fit a dip's power well and still misplace it: an echo from a short cable's connector, or a
// parasitic resonance, bends the dip without wrinkling it. The phase shows both, so each dip that is used gets a
// second fit, to the complex reflection.
import {
  type Complex,
  type ComplexArray,
  cx,
  dbToAmplitude,
  lowest,
  maximise,
  steps,
  sum,
} from '@beambench/kernel';
import type { Bottom, PowerTrace } from './dip-shape.js';
import { type Dip, dipsOf, powerTrace } from './dips.js';
import { typicalDelay } from './echo.js';
import {
  antennaPower,
  type Connector,
  firstGuess,
  fitReflection,
  type Reading,
  type ReflectionFit,
  withOneMore,
} from './reflection-model.js';

/** The windows, to each side, in the dip's widths. One whose RMS miss is over `CROWDED` holds too many modes. */
const [WINDOWS, CROWDED] = [[3, 1, 0.5], 0.015];
const [LEAST_READINGS, MOST_READINGS] = [20, 128];
const MOST_RESONATORS = 4;
/** From the middle of a dip to its side, in the search for its bottoms. */
const STEPS = 20;
/** A shorter delay, there and back, may be the antenna's own. */
const LEAST_CABLE_S = 0.7e-9;
/** What a connector is taken to be, as far as the trace cannot show it: its RMS echo, and the delay to it. */
const CONNECTOR = { echoDb: -32, delayS: 1e-9 };
/** A thin cable's loss, which rises as √f and so tilts the trace. */
const CABLE_DB_PER_S = 0.1e9;
/** A fit explains the trace if its mean square miss is at most this many times the noise's. */
const EXPLAINED = 1.6;
/** Such a fit lessens the first one's uncertainty, but not below this share of the dip's width. */
const FINEST = 0.003;

/** A dip as one resonance among its neighbours; and, if it has two bottoms, as one that is split. */
export interface Looks {
  readonly alone: Dip;
  readonly whole?: Dip;
}

interface Opinion {
  /** Of the antenna itself, within the dip, deepest first. */
  readonly bottoms: readonly Bottom[];
  readonly fit: ReflectionFit;
}

/** Every dip in a trace, by rising frequency. One trace cannot show that a split dip is one resonance. */
export function findDips(frequenciesHz: Float64Array, reflection: ComplexArray): Dip[] {
  const trace = powerTrace(frequenciesHz, reflection);
  return dipsOf(trace).map((dip) => secondLook(trace, reflection, dip).alone);
}

/** `raw` is the trace as measured. A fit that explains it moves the dip; any other only adds to the uncertainty. */
export function secondLook(trace: PowerTrace, raw: ComplexArray, dip: Dip): Looks {
  const offHz = ({ frequencyHz }: Bottom): number => Math.abs(frequencyHz - dip.frequencyHz);
  const doubted = (bottom: Bottom): Dip => ({
    ...dip,
    sigmaHz: Math.max(Math.hypot(dip.sigmaHz, offHz(bottom)), bottom.sigmaHz),
    fitSigmaHz: dip.sigmaHz,
  });
  const placed = ({ frequencyHz, sigmaHz }: Bottom): Dip => ({
    ...dip,
    frequencyHz,
    sigmaHz: Math.max(sigmaHz, Math.min(dip.sigmaHz, FINEST * dip.widthHz)),
    fitSigmaHz: Math.min(sigmaHz, dip.sigmaHz),
  });
  const asFound = dip.splitHz > 0 ? dip : undefined;
  const opinion = bestOpinion(trace, raw, dip);
  if (!opinion)
    return { alone: { ...dip, sigmaHz: Math.hypot(dip.sigmaHz, dip.splitHz / 2) }, whole: asFound };

  const { bottoms, fit } = opinion;
  const [nearest, next] = bottoms.slice(0, 2).sort((a, b) => offHz(a) - offHz(b)) as [Bottom, Bottom?];
  if (!next || offHz(nearest) < offHz(next) / 3) {
    const alone = isExplained(fit) ? placed(nearest) : doubted(nearest);
    return { alone, whole: asFound && alone };
  }
  // The dip was placed between two bottoms, which is right only if they are halves of one resonance.
  const middle = {
    frequencyHz: (nearest.frequencyHz + next.frequencyHz) / 2,
    sigmaHz: Math.hypot(nearest.sigmaHz, next.sigmaHz) / 2,
  };
  const splitHz = Math.abs(next.frequencyHz - nearest.frequencyHz);
  return { alone: doubted(bottoms[0]), whole: isExplained(fit) ? { ...placed(middle), splitHz } : asFound };
}

/** Taking ripple out of the trace usually helps, but a wrong account of it spoils the phase. */
function bestOpinion(
  { frequenciesHz, reflection }: PowerTrace,
  raw: ComplexArray,
  dip: Dip,
): Opinion | undefined {
  const cleaned = opinionOf(frequenciesHz, reflection, dip);
  if (!cleaned || raw === reflection || (isExplained(cleaned.fit) && cleaned.fit.resonators <= 2))
    return cleaned;
  const other = opinionOf(frequenciesHz, raw, dip);
  return other && other.fit.score < cleaned.fit.score ? other : cleaned;
}

function opinionOf(
  frequenciesHz: Float64Array,
  reflection: ComplexArray,
  dip: Dip,
  [widths, ...narrower]: readonly number[] = WINDOWS,
): Opinion | undefined {
  const delayS = typicalDelay(frequenciesHz, reflection);
  const { readings, middleHz, halfHz } = windowOf(
    frequenciesHz,
    reflection,
    dip.frequencyHz,
    widths * extentHz(dip),
    delayS,
  );
  if (readings.length < LEAST_READINGS) return undefined;
  const [near, reach] = [(dip.frequencyHz - middleHz) / halfHz, dip.widthHz / 2 / halfHz];
  const radPerS = 2 * Math.PI * halfHz;
  const connector = {
    size: dbToAmplitude(CONNECTOR.echoDb) / Math.SQRT2,
    turnRad: CONNECTOR.delayS * radPerS,
  };
  const fitsBehind = (one: Connector): ReflectionFit[] =>
    fitsOf(readings, delayS * radPerS, cx.of(near, reach), one);
  let fits = delayS > LEAST_CABLE_S ? fitsBehind(connector) : undefined;
  const cableS = (fits?.[0].cableRad ?? 0) / radPerS;
  if (!fits || cableS < LEAST_CABLE_S) fits = fitsBehind({ size: 1e-6, turnRad: 1 });

  const [best, rival] = fits;
  if (narrower.length > 0 && best.meanSquare - best.white > CROWDED ** 2)
    return opinionOf(frequenciesHz, reflection, dip, narrower);

  const tilt = ((Math.LN10 / 20) * CABLE_DB_PER_S * cableS * halfHz) / dip.frequencyHz;
  const rivals = bottomsOf(rival, near, reach);
  const bottoms = bottomsOf(best, near, reach).map((x) => {
    const sigma = Math.hypot(
      sigmaOfBottom(best, x, reach, tilt),
      lowest(rivals.map((other) => Math.abs(other - x))),
    );
    return { frequencyHz: middleHz + x * halfHz, sigmaHz: (sigma < reach ? sigma : reach) * halfHz };
  });
  return { bottoms, fit: best };
}

export function hasCable(frequenciesHz: Float64Array, reflection: ComplexArray): boolean {
  return typicalDelay(frequenciesHz, reflection) > LEAST_CABLE_S;
}

const isExplained = ({ meanSquare, white }: ReflectionFit): boolean => meanSquare < EXPLAINED * white;

/** A shoulder looks narrower than it is, and cannot be fitted without the dip that it leans on. */
const extentHz = ({ widthHz, depth, prominence }: Dip): number => widthHz * Math.min(4, depth / prominence);

/** Neighbouring points are averaged, with the cable's turning taken out meanwhile. */
function windowOf(
  frequenciesHz: Float64Array,
  reflection: ComplexArray,
  frequencyHz: number,
  wantedReachHz: number,
  delayS: number,
): { readings: Reading[]; middleHz: number; halfHz: number } {
  const reachHz = Math.max(wantedReachHz, LEAST_READINGS * (frequenciesHz[1] - frequenciesHz[0]));
  const inside = [...frequenciesHz.keys()].filter((i) => Math.abs(frequenciesHz[i] - frequencyHz) < reachHz);
  const [lowHz, highHz] = [frequenciesHz[inside[0]], frequenciesHz[inside[inside.length - 1]]];
  const [middleHz, halfHz] = [(lowHz + highHz) / 2, (highHz - lowHz) / 2];
  const size = Math.ceil(inside.length / MOST_READINGS);
  const readings = Array.from({ length: Math.floor(inside.length / size) }, (_, n) => {
    const block = inside.slice(n * size, (n + 1) * size);
    const hz = sum(block.map((i) => frequenciesHz[i])) / size;
    const turned = block.map((i) =>
      cx.mul(cx.at(reflection, i), cx.polar(1 / size, 2 * Math.PI * delayS * (frequenciesHz[i] - hz))),
    );
    return { x: (hz - middleHz) / halfHz, s: turned.reduce(cx.add) };
  });
  return { readings, middleHz, halfHz };
}

/** The fit with the fewest resonators that will do, by Schwarz's criterion; and then that with one more. */
function fitsOf(
  readings: readonly Reading[],
  cableRad: number,
  pole: Complex,
  connector: Connector,
): ReflectionFit[] {
  const fitWith = (resonators: number, fewer?: ReflectionFit): ReflectionFit => {
    const fresh = fitReflection(readings, firstGuess(readings, resonators, cableRad, pole), connector);
    const grown =
      fewer && fitReflection(readings, withOneMore(readings, fewer.parameters, pole.im), connector);
    return grown && !(fresh.meanSquare < grown.meanSquare) ? grown : fresh;
  };
  let fit = fitWith(1);
  for (let resonators = 2; ; resonators++) {
    const next = fitWith(resonators, fit);
    if (!(next.score < fit.score)) return [fit, next];
    if (resonators === MOST_RESONATORS) return [next, fit];
    fit = next;
  }
}

/** The antenna's minima within `reach` of `near`, deepest first; or the lower end, if it has none. */
function bottomsOf({ parameters }: ReflectionFit, near: number, reach: number): number[] {
  const power = (x: number): number => antennaPower(parameters, x);
  const step = reach / STEPS;
  const places = [...steps(-STEPS, STEPS, 1)].map((n) => near + n * step);
  const minima = places
    .filter((x) => power(x) < power(x - step) && power(x) <= power(x + step))
    .map((x) => maximise((one) => -power(one), x - step, x + step).at);
  const byDepth = (a: number, b: number): number => power(a) - power(b);
  return minima.length > 0 ? minima.sort(byDepth) : places.sort(byDepth).slice(0, 1);
}

/** A change of slope moves a bottom by that change over the curvature. `tilt` is the doubt in the slope of ln |Γ|². */
function sigmaOfBottom(
  { parameters, sigmaOf }: ReflectionFit,
  x: number,
  reach: number,
  tilt: number,
): number {
  const [step, nudge] = [reach / STEPS, 1e-7];
  const power = (at: number): number => antennaPower(parameters, at);
  const slopeOf = (p: readonly number[]): number =>
    (antennaPower(p, x + step) - antennaPower(p, x - step)) / (2 * step);
  const curvature = (power(x + step) - 2 * power(x) + power(x - step)) / step ** 2;
  const rates = parameters.map(
    (value, i) => (slopeOf(parameters.with(i, value + nudge)) - slopeOf(parameters)) / nudge,
  );
  return Math.hypot(sigmaOf(rates), tilt * power(x)) / Math.abs(curvature);
}
