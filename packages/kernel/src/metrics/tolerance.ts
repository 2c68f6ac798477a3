import type { Beam, Scan } from '../array/beam.js';
import type { PhasedArray } from '../array/phased-array.js';
import { realBeam } from '../array/real-beam.js';
import { fromPolar, magnitudes, phasesRad } from '../complex.js';
import { requireCount, requireWithin } from '../errors.js';
import { type Random, seededRandom } from '../random.js';
import { dbToAmplitude, FLOOR_DB, radians } from '../units.js';
import { checkSllLimit, sideLobeLevelDb } from './beam-metrics.js';

const MOST_TRIALS = 1_000_000;
const MOST_SCANS = 1000;
/** Standard deviations that hold 95 % of a normal distribution. */
const Z_95 = 1.959964;

export interface Tolerances {
  /** Standard deviations of each channel's independent, normal errors. */
  readonly gainDb: number;
  readonly phaseDeg: number;
  /** The chance that a channel is dead. Default 0. */
  readonly failureRate?: number;
  readonly sllLimitDb: number;
  /** Defaults: 1000, and 1. */
  readonly trials?: number;
  readonly seed?: number;
}

export interface Yield {
  /** The share of arrays that meet the limit, and Wilson's 95 % interval round it. */
  readonly yield: number;
  readonly interval: readonly [number, number];
  /** Each trial's side-lobe level, rising. An array with no beam at all counts as 0 dB. */
  readonly sllDb: Float64Array;
}

/** Monte Carlo trials. Given several scans, each array keeps its errors and is judged by its worst. */
export function toleranceYield(
  array: PhasedArray,
  scans: Scan | readonly Scan[],
  tolerances: Tolerances,
): Yield {
  return yieldOf([...toleranceTrials(array, scans, tolerances)], tolerances.sllLimitDb);
}

/** The side-lobe level of each trial in turn, for a caller that shows progress. */
export function* toleranceTrials(
  array: PhasedArray,
  scans: Scan | readonly Scan[],
  tolerances: Tolerances,
): Generator<number> {
  const { gainDb, phaseDeg, failureRate = 0, sllLimitDb, trials = 1000, seed = 1 } = tolerances;
  requireWithin('the gain error in dB', gainDb, 0, 20);
  requireWithin('the phase error in degrees', phaseDeg, 0, 180);
  requireWithin('the failure rate', failureRate, 0, 1);
  requireCount('the number of trials', trials, 1, MOST_TRIALS);
  checkSllLimit(sllLimitDb);
  const listed = [scans].flat();
  requireCount('the number of scans', listed.length, 1, MOST_SCANS);
  const beams = listed.map((scan) => realBeam(array, scan));
  const random = seededRandom(seed);
  for (let trial = 0; trial < trials; trial++) {
    const errors = drawErrors(random, array.amplitudes, { gainDb, phaseDeg, failureRate });
    yield Math.max(...beams.map((beam) => flawedSllDb(beam, errors)));
  }
}

type Errors = Record<'gains' | 'phasesRad', Float64Array>;

function drawErrors(
  random: Random,
  channels: Float64Array,
  { gainDb, phaseDeg, failureRate }: Record<'gainDb' | 'phaseDeg' | 'failureRate', number>,
): Errors {
  return {
    gains: channels.map(
      () => dbToAmplitude(gainDb * random.normal()) * Number(random.uniform() >= failureRate),
    ),
    phasesRad: channels.map(() => radians(phaseDeg * random.normal())),
  };
}

function flawedSllDb(beam: Beam, errors: Errors): number {
  const amplitudes = magnitudes(beam.weights).map((amplitude, i) => amplitude * errors.gains[i]);
  if (amplitudes.every((amplitude) => amplitude === 0)) return 0;
  const phases = phasesRad(beam.weights).map((phase, i) => phase + errors.phasesRad[i]);
  return sideLobeLevelDb({ ...beam, weights: fromPolar(amplitudes, phases) }) ?? FLOOR_DB;
}

export function yieldOf(levelsDb: readonly number[], sllLimitDb: number): Yield {
  const trials = levelsDb.length;
  const share = levelsDb.filter((level) => level <= sllLimitDb).length / trials;
  const z2 = Z_95 ** 2 / trials;
  const centre = (share + z2 / 2) / (1 + z2);
  const half = Math.sqrt(z2 * share * (1 - share) + z2 ** 2 / 4) / (1 + z2);
  const interval = [Math.max(0, centre - half), Math.min(1, centre + half)] as const;
  return { yield: share, interval, sllDb: Float64Array.from(levelsDb).sort() };
}
