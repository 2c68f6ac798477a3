import {
  amplitudeToDb,
  type Complex,
  type ComplexArray,
  cx,
  highest,
  InputError,
  magnitudes,
  type Pattern,
  sum,
  wrapDeg,
} from '@beambench/kernel';
import { type ChannelEstimate, errorsOfFit, residualVariance } from './channel-errors.js';
import { costOf, evaluate, type Fit, linearGains, type Observation, refine } from './fit.js';
import { samplesPerLobe, straysOf, withStray } from './model-errors.js';
import { checkMounting } from './mounting.js';
import { readingsOf, type Samples, samplesOf, type SteeredCut, termsOf } from './observe.js';
import { distance, retrieve, type RetrievalOptions } from './retrieve.js';
import { type Trends, trendsOf } from './trends.js';
import { inner } from './vectors.js';

const MOST_CHANNELS = { withPhase: 256, amplitudeOnly: 64 };
const MOST_CUTS = 64;
/** Channels times samples. */
const MOST_TERMS = 2_000_000;
/** A second minimum is ruled out when its χ² is this much higher: five standard deviations. */
const RULED_OUT = 25;
/** Below this RMS residual, costs differ by rounding alone. */
const ROUNDING = 1e-5;
const POOR_FIT_DB = -30;
const LOOSE_DEG = 15;
/** The share of the channels' power that must show in the measured directions. */
const LEAST_SEEN = 0.25;

/** Why a diagnosis or a calibration should not be acted on. */
export type Doubt =
  | 'reversed-angle'
  | 'negated-phase'
  | 'reversed-phase-sign'
  | 'short-range'
  | 'other-taper'
  | 'poor-fit'
  | 'cuts-disagree'
  | 'several-solutions'
  | 'not-repeated'
  | 'too-little-data';

/** One cut's samples in front of the array, and two models of them at their level. */
export interface FittedCut {
  readonly measured: Pattern;
  readonly fitted: Pattern;
  readonly faultless: Pattern;
}

export interface Diagnosis extends Trends {
  /** If several solutions fit, the one nearest a faultless board, with uncertainties that cover the others. */
  readonly channels: readonly ChannelEstimate[];
  /** Empty if the data support the answer. */
  readonly doubts: readonly Doubt[];
  /** Other solutions that fit as well. */
  readonly alternatives: readonly (readonly ChannelEstimate[])[];
  readonly method: 'least-squares' | 'phase-retrieval';
  /** The RMS field that the fit leaves unexplained, relative to the peak. */
  readonly residualDb: number;
  /** How far the aperture seems to stand in front of the axis of rotation. 0 unless the phases clearly show it. */
  readonly depthWavelengths: number;
  /** The range that was allowed for. */
  readonly distanceM?: number;
  readonly cuts: readonly FittedCut[];
  /** For phase retrieval: the starts that were tried, and TensorFlow.js's back end. */
  readonly search?: { readonly starts: number; readonly backend: string };
}

export type DiagnoseOptions = RetrievalOptions;

/** Each channel's gain and phase error, from patterns of one array. Each pattern may have its own level and phase. */
export async function diagnose(
  cuts: readonly SteeredCut[],
  options: DiagnoseOptions = {},
): Promise<Diagnosis> {
  const samples = cuts.map(samplesOf);
  checkSize(samples);
  const terms = samples.map(termsOf);
  const { depthWavelengths, seemsReversed, seemsConjugated, seemsSteeredBackwards } = checkMounting(
    samples,
    terms,
  );
  const observations = samples.map((cut, i) => ({
    terms: terms[i],
    readings: readingsOf(cut, depthWavelengths),
  }));

  const starts = observations.flatMap(({ terms, readings }) =>
    readings instanceof Float64Array ? [] : [linearGains({ terms, readings })],
  );
  const retrieval = starts.length === 0 ? await retrieve(observations, options) : undefined;
  const [fit, ...rivals] = retrieval
    ? equallyGood(observations, retrieval.minima)
    : [refine(observations, bestOf(observations, starts))];
  const [found, ...alternatives] = [fit, ...rivals].map((one) =>
    errorsOfFit(observations, one, { samplesPerLobe: samplesPerLobe(samples) }),
  );
  const strays = straysOf(observations, fit, residualVariance(observations, fit));
  const residualDb = amplitudeToDb(Math.sqrt(fit.cost / sum(samples.map(({ sizes }) => sizes.length))));
  const { array, distanceM } = cuts[0].beam;
  const isMisread = seemsReversed || seemsConjugated || seemsSteeredBackwards;
  const trends = isMisread ? {} : trendsOf(array, found);
  // With a distance stated, a bowl in the phases is the board's own.
  const suggestedDistanceM = distanceM === undefined ? trends.suggestedDistanceM : undefined;

  const doubts: Record<Doubt, boolean> = {
    'reversed-angle': seemsReversed,
    'negated-phase': seemsConjugated && !seemsReversed,
    'reversed-phase-sign': seemsSteeredBackwards,
    'short-range': suggestedDistanceM !== undefined,
    'other-taper': trends.edgeExcessDb !== undefined,
    'poor-fit': residualDb > POOR_FIT_DB,
    'cuts-disagree': !isMisread && strays.some(({ isLarge }, i) => isLarge && found[i].fault !== 'dead'),
    'several-solutions': rivals.length > 0,
    'not-repeated': rivals.length === 0 && retrieval?.isRepeated === false,
    'too-little-data': found.some(isLoose) || isUnseen(observations, fit),
  };
  return {
    channels: found.map((error, i) =>
      covering(
        withStray(error, strays[i]),
        alternatives.map((other) => other[i]),
      ),
    ),
    doubts: (Object.keys(doubts) as Doubt[]).filter((doubt) => doubts[doubt]),
    alternatives,
    method: retrieval ? 'phase-retrieval' : 'least-squares',
    residualDb,
    depthWavelengths,
    distanceM,
    suggestedDistanceM,
    edgeExcessDb: trends.edgeExcessDb,
    cuts: samples.map((cut, i) => fittedCut(cut, cuts[i].pattern, terms[i], fit.gains)),
    search: retrieval && { starts: retrieval.starts, backend: retrieval.backend },
  };
}

function checkSize(cuts: readonly Samples[]): void {
  if (cuts.length < 1 || cuts.length > MOST_CUTS)
    throw new InputError(`a diagnosis takes from 1 to ${MOST_CUTS} cuts, not ${cuts.length}`);
  const { channels } = cuts[0].beam.array.feed;
  if (cuts.some(({ beam }) => beam.array.feed.channels !== channels))
    throw new InputError('the cuts must all be of one array');
  const hasPhase = cuts.some(({ phasesRad }) => phasesRad);
  const most = hasPhase ? MOST_CHANNELS.withPhase : MOST_CHANNELS.amplitudeOnly;
  if (channels < 2 || channels > most) {
    throw new InputError(
      `cuts ${hasPhase ? 'with' : 'without'} phase can diagnose from 2 to ${most} channels, not ${channels}`,
    );
  }
  const samples = sum(cuts.map(({ sizes }) => sizes.length));
  if (samples * channels > MOST_TERMS)
    throw new InputError(
      `${channels} channels allow ${Math.floor(MOST_TERMS / channels)} samples, not ${samples}`,
    );
  const values = sum(cuts.map(({ sizes, phasesRad }) => (sizes.length - 1) * (phasesRad ? 2 : 1)));
  if (values < 3 * channels)
    throw new InputError(
      `${samples} samples are too few to find ${channels} channels' errors; measure more angles`,
    );
}

function bestOf(observations: readonly Observation[], starts: readonly Complex[][]): readonly Complex[] {
  return starts
    .map((gains) => ({ gains, cost: costOf(observations, gains) }))
    .sort((a, b) => a.cost - b.cost)[0].gains;
}

/** The minima that the noise cannot tell from the best, nearest a faultless board first. */
function equallyGood(observations: readonly Observation[], minima: readonly Fit[]): Fit[] {
  const variance = Math.max(residualVariance(observations, minima[0]), ROUNDING ** 2);
  const faultless = minima[0].gains.map(() => cx.of(1));
  return minima
    .filter(({ cost }) => cost - minima[0].cost < RULED_OUT * variance)
    .sort((a, b) => distance(a.gains, faultless) - distance(b.gains, faultless));
}

/** A dead channel has no phase to find, but must be dead beyond its uncertainty. */
function isLoose({ gainDb, phaseSigmaDeg, gainSigmaDb, fault }: ChannelEstimate): boolean {
  return fault === 'dead' ? gainSigmaDb * 10 ** (gainDb / 20) > 2 : phaseSigmaDeg > LOOSE_DEG;
}

/**
 * Over a narrow span of angles, noise is best fitted by huge gains that cancel there. Their shape is sharply
 * defined, so the uncertainties do not show it.
 */
function isUnseen(observations: readonly Observation[], { gains }: Fit): boolean {
  const power = (field: ComplexArray): number => inner(field, field).re;
  const together = sum(observations.map((one) => power(evaluate(one, gains).field)));
  const apart = sum(
    observations.flatMap(({ terms }) => terms.map((term, n) => cx.abs(gains[n]) ** 2 * power(term))),
  );
  return together < LEAST_SEEN * apart;
}

/** A fault is named only if every solution has it. */
function covering({ fault, ...error }: ChannelEstimate, others: readonly ChannelEstimate[]): ChannelEstimate {
  return {
    ...error,
    gainSigmaDb: highest([error.gainSigmaDb, ...others.map(({ gainDb }) => Math.abs(gainDb - error.gainDb))]),
    phaseSigmaDeg: highest([
      error.phaseSigmaDeg,
      ...others.map(({ phaseDeg }) => Math.abs(wrapDeg(phaseDeg - error.phaseDeg))),
    ]),
    ...(fault && others.every((other) => other.fault === fault) && { fault }),
  };
}

function fittedCut(
  { thetaDeg, phiDeg, sizes, peakDb }: Samples,
  { quantity, frequencyHz }: Pattern,
  terms: readonly ComplexArray[],
  gains: readonly Complex[],
): FittedCut {
  const patternOf = (amplitudes: Float64Array, levelDb: number): Pattern => ({
    quantity,
    frequencyHz,
    thetaDeg,
    phiDeg,
    levelDb: amplitudes.map((amplitude) => levelDb + amplitudeToDb(amplitude)),
  });
  const model = (channels: readonly Complex[]): Pattern => {
    const { field, scale } = evaluate({ terms, readings: sizes }, channels);
    return patternOf(magnitudes(field), peakDb + amplitudeToDb(scale.re));
  };
  return {
    measured: patternOf(sizes, peakDb),
    fitted: model(gains),
    faultless: model(gains.map(() => cx.of(1))),
  };
}
