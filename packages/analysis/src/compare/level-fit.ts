// The fit of level, and the scores, that cuts and spheres share.
import { amplitudeToDb, dbToAmplitude, InputError, sum } from '@beambench/kernel';
import type { CompareOptions, Comparison } from './comparison.js';

export const LEAST_SHARED = 4;
/** A fit far from the expected one must be this much better, so that a symmetric pattern is not turned round. */
export const CLEARLY_BETTER = 0.5;
/** A misfit that interpolation alone can cause. */
const NEGLIGIBLE = 1e-4;

/** Field magnitudes in one direction, each over its pattern's peak. NaN where a pattern has none. */
export interface Pair {
  readonly measured: number;
  readonly simulated: number;
  readonly weight: number;
}

export interface LevelFit {
  /** Those that both patterns cover. */
  readonly pairs: readonly Pair[];
  /** measured ≈ gain · simulated, in the pairs. */
  readonly gain: number;
  /** The same between the patterns themselves. */
  readonly gainDb: number;
  /** The share of the measured power that the fit leaves unexplained. */
  readonly misfit: number;
}

/** Least squares on field magnitude, which weights the main lobe and not the nulls. */
export function fitLevel(all: readonly Pair[], peakDifferenceDb: number): LevelFit {
  const pairs = all.filter(({ measured, simulated }) => !Number.isNaN(measured + simulated));
  let [mm, ms, ss, residual] = [0, 0, 0, 0];
  for (const { measured, simulated, weight } of pairs) {
    mm += weight * measured * measured;
    ms += weight * measured * simulated;
    ss += weight * simulated * simulated;
  }
  const gain = ms / ss;
  for (const { measured, simulated, weight } of pairs)
    residual += weight * (measured - gain * simulated) ** 2;
  const misfit = pairs.length >= LEAST_SHARED && gain > 0 ? residual / mm : Infinity;
  return { pairs, gain, gainDb: amplitudeToDb(gain) + peakDifferenceDb, misfit };
}

/** A fit that gains only by leaving samples out is no better. */
export function isClearlyBetter(one: LevelFit, other: LevelFit): boolean {
  return (
    one.pairs.length >= other.pairs.length / 2 && one.misfit < CLEARLY_BETTER * other.misfit - NEGLIGIBLE
  );
}

export function floorOf({ floorDb = -30 }: Pick<CompareOptions, 'floorDb'>): number {
  if (floorDb < 0) return floorDb;
  throw new InputError(`the floor is relative to the peak, so it must be below 0 dB, not ${floorDb}`);
}

export function scoresOf(
  { pairs, gain, gainDb }: LevelFit,
  floorDb: number,
): Pick<Comparison, 'levelOffsetDb' | 'rmsErrorDb' | 'straySignalDb' | 'floorDb' | 'samples'> {
  const floor = dbToAmplitude(floorDb);
  const above = pairs.filter(({ measured, simulated }) => Math.max(measured / gain, simulated) > floor);
  if (above.length === 0)
    throw new InputError(`the patterns share no angle above the floor of ${floorDb} dB; lower it`);
  const rms = (over: readonly Pair[], error: (measured: number, simulated: number) => number): number =>
    Math.sqrt(
      sum(over.map(({ measured, simulated, weight }) => weight * error(measured / gain, simulated) ** 2)) /
        sum(over.map(({ weight }) => weight)),
    );
  return {
    levelOffsetDb: gainDb,
    rmsErrorDb: rms(above, (m, s) => amplitudeToDb(Math.max(m, floor) / Math.max(s, floor))),
    straySignalDb: amplitudeToDb(rms(pairs, (m, s) => m - s)),
    floorDb,
    samples: pairs.length,
  };
}
