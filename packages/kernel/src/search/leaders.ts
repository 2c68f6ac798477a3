import { amplitudeToDb, dbToAmplitude } from '../units.js';
import { type Engine, placeAll } from './engine.js';
import { compareSequences } from './multiset.js';
import type { Problem } from './problem.js';

/** Up to this many orders, a search whose limit none meets still finds the very closest. */
const MOST_ORDERS_FOR_CLOSEST = 1e6;
/** Levels are ranked to this precision, far above rounding error, so that true ties fall to the order that sorts first. */
const TIE_DB = 1e-7;

export interface Entry {
  /** Of an order and its mirror image, the one that sorts first. */
  readonly kinds: readonly number[];
  /** The last step within the limit, or −1. */
  readonly step: number;
  /** At that step, or at broadside. */
  readonly sllDb: number;
}

/** Best first. While no order meets the limit, it holds only the closest. */
export type Leaders = readonly Entry[];

/** What an order has to meet to have any chance of a place. */
export interface Bar {
  readonly step: number;
  readonly limit: number;
}

function compareEntries(a: Entry, b: Entry): number {
  const byLevel = Math.round(a.sllDb / TIE_DB) - Math.round(b.sllDb / TIE_DB);
  return b.step - a.step || byLevel || compareSequences(a.kinds, b.kinds);
}

/** The ranking is total, so the outcome does not depend on the order in which entries arrive. */
export function merge({ keep }: Problem, leaders: Leaders, entries: readonly Entry[]): Leaders {
  return [...leaders, ...entries]
    .sort(compareEntries)
    .filter((entry, i, all) => i === 0 || (entry.step >= 0 && compareEntries(all[i - 1], entry) !== 0))
    .slice(0, keep);
}

/** `knownStep` is the bar that leaders found elsewhere have set, or 0. */
export function barOf(problem: Problem, leaders: Leaders, knownStep: number): Bar {
  const limit = dbToAmplitude(problem.sllLimitDb);
  const last = leaders[leaders.length - 1];
  const step = Math.max(knownStep, leaders.length === problem.keep ? last.step : 0);
  if (step > 0 || last.step >= 0) return { step, limit };
  const seeksClosest = problem.orders <= MOST_ORDERS_FOR_CLOSEST;
  return { step: 0, limit: seeksClosest ? dbToAmplitude(last.sllDb + TIE_DB) : limit };
}

/** Scores an order in full. Always on the same one of two mirror images, so that rounding cannot tell them apart. */
export function score(engine: Engine, problem: Problem, order: readonly number[]): Entry {
  const mirror = order.toReversed();
  const kinds = compareSequences(order, mirror) <= 0 ? [...order] : mirror;
  placeAll(engine, kinds);
  const step = engine.lastStepWithin(dbToAmplitude(problem.sllLimitDb));
  return { kinds, step, sllDb: amplitudeToDb(engine.sideLobeRatio(Math.max(0, step))) };
}
