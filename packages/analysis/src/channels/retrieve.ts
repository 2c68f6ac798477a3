import { setImmediate } from 'node:timers/promises';
import { type Complex, cx, type Random, seededRandom, sum } from '@beambench/kernel';
import { residualCorrelation } from './channel-errors.js';
import { descend } from './descend.js';
import { costOf, type Fit, type Observation, refine } from './fit.js';
import { loadTensorFlow } from './tensorflow.js';
import { inner, median } from './vectors.js';

const STARTS_PER_ROUND = 48;
const MOST_ROUNDS = 4;
const REFINED_PER_ROUND = 12;
/** False minima crowd round the true one, differing in the side on which the field passes a null. */
const HOPS_PER_ROUND = 24;
const SNAPPED_PER_ROUND = 4;
/** Neighbouring residuals that are more alike than this hold some pattern, which a better minimum may explain. */
const NOISE_LIKE = 0.4;
/** A minimum that fewer starts reach may have a better one beside it that none has reached. */
const CONVINCING = 3;
/** Gains that differ by less than this, as an RMS share, are one solution. */
const SAME = 0.05;

export interface RetrievalOptions {
  /** For the starts. Default 1. */
  readonly seed?: number;
  readonly signal?: AbortSignal;
  readonly onProgress?: (starts: number, most: number) => void;
}

export interface Retrieval {
  /** Distinct, the best first. */
  readonly minima: readonly Fit[];
  /** Whether enough starts reached the best. */
  readonly isRepeated: boolean;
  readonly starts: number;
  readonly backend: string;
}

/** Phase retrieval: gains from amplitudes alone. One start often stops in a false minimum, so it tries many. */
export async function retrieve(
  observations: readonly Observation[],
  { seed = 1, signal, onProgress }: RetrievalOptions,
): Promise<Retrieval> {
  const tf = await loadTensorFlow();
  const random = seededRandom(seed);
  const fits: Fit[] = [];
  /** Those that came straight from a start. A hop that returns to where it left proves little. */
  const independent: Fit[] = [];
  const add = async (gains: readonly Complex[]): Promise<Fit> => {
    const fit = refine(observations, gains);
    fits.push(fit);
    fits.sort(byCost);
    await setImmediate(undefined, { signal });
    return fit;
  };
  const isReached = (among: readonly Fit[]): boolean =>
    among.filter((fit) => isSame(fit, fits[0])).length >= CONVINCING;
  const isOnlyNoiseLeft = (): boolean => residualCorrelation(observations, fits[0]) < NOISE_LIKE;

  let starts = 0;
  do {
    const ends = await descend(tf, observations, startsOf(observations[0].terms.length, random), signal);
    const ranked = ends.map((gains) => ({ gains, cost: costOf(observations, gains) })).sort(byCost);
    for (const { gains } of ranked.slice(0, REFINED_PER_ROUND)) independent.push(await add(gains));
    for (const { gains } of distinct(fits).slice(0, SNAPPED_PER_ROUND)) await add(snapped(gains));
    for (let hop = 0; hop < HOPS_PER_ROUND; hop++)
      await add(shaken(hop % 2 === 0 ? fits[0].gains : snapped(fits[0].gains), random));
    starts += STARTS_PER_ROUND;
    onProgress?.(starts, MOST_ROUNDS * STARTS_PER_ROUND);
  } while (starts < MOST_ROUNDS * STARTS_PER_ROUND && !(isOnlyNoiseLeft() && isReached(fits)));

  // A symmetric array has the same amplitudes with its errors mirrored and conjugated, whether or not a start found that.
  await add(fits[0].gains.toReversed().map(cx.conj));
  const isRepeated = isReached(isOnlyNoiseLeft() ? fits : independent);
  return { minima: distinct(fits), isRepeated, starts, backend: tf.getBackend() };
}

function distinct(fits: readonly Fit[]): Fit[] {
  return fits.filter((fit, i) => fits.findIndex((other) => isSame(fit, other)) === i);
}

/**
 * The nearest board whose channels are each faultless, reversed or dead. Such a board has deep nulls, which make its
 * minimum too narrow for random starts to find.
 */
function snapped(gains: readonly Complex[]): Complex[] {
  const axis = cx.polar(1, -cx.arg(gains.map((gain) => cx.mul(gain, gain)).reduce(cx.add)) / 2);
  const typical = median(gains.map(cx.abs));
  return gains.map((gain) => cx.of(cx.abs(gain) < typical / 2 ? 0 : Math.sign(cx.mul(gain, axis).re)));
}

/** From nearly faultless boards to ones with any phase on any channel. */
function startsOf(channels: number, random: Random): Complex[][] {
  return Array.from({ length: STARTS_PER_ROUND }, (_, start) => {
    const spreadRad = 0.2 + (2.3 * start) / STARTS_PER_ROUND;
    return Array.from({ length: channels }, () => cx.polar(1, spreadRad * random.normal()));
  });
}

function shaken(gains: readonly Complex[], random: Random): Complex[] {
  const spread = (0.1 + 0.3 * random.uniform()) * median(gains.map(cx.abs));
  return gains.map((gain) => cx.add(gain, cx.of(spread * random.normal(), spread * random.normal())));
}

function byCost(a: Fit, b: Fit): number {
  return a.cost - b.cost;
}

function isSame(a: Fit, b: Fit): boolean {
  return distance(a.gains, b.gains) < SAME;
}

/** The RMS share by which two lists of gains differ, a common factor aside. */
export function distance(a: readonly Complex[], b: readonly Complex[]): number {
  const power = (gains: readonly Complex[]): number => sum(gains.map((gain) => cx.abs(gain) ** 2));
  const overlap = cx.abs(inner(cx.toArray(a), cx.toArray(b))) ** 2 / (power(a) * power(b));
  return Math.sqrt(Math.max(0, 1 - overlap));
}
