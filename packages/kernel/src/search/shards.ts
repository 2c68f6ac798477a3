// An order is a head followed by a tail. A shard is a run of heads, each with every tail of one selection of groups.
import { sum } from '../numbers.js';
import { arrangements, selections } from './multiset.js';
import type { Problem } from './problem.js';

/** Bounds tails × wavelengths of aperture, which keeps a table of tails to about 13 MB. */
const TABLE_BUDGET = 200_000;
/** Some tens of milliseconds of work in either case. */
const ORDERS_IN_SHARD = { sieved: 64e6, histogram: 2000 };

export interface Shard {
  /** How many groups of each kind are in the tail. */
  readonly tailCounts: readonly number[];
  /** Ranks among the arrangements of the other groups; `endHead` is not included. */
  readonly firstHead: number;
  readonly endHead: number;
}

export function countsOf(problem: Problem): number[] {
  return problem.groups.map(({ count }) => count);
}

export function headCountsOf(problem: Problem, tailCounts: readonly number[]): number[] {
  return problem.groups.map(({ count }, kind) => count - tailCounts[kind]);
}

/** The selection with the most arrangements, among tails as long as half the order or as the table allows. */
function richestTail(problem: Problem): number[] {
  const counts = countsOf(problem);
  const room = TABLE_BUDGET / Math.max(16, problem.apertureWavelengths);
  let tail = counts.map(() => 0);
  while (2 * (sum(tail) + 1) <= sum(counts)) {
    const open = tail.map((taken, kind) => (taken < counts[kind] ? taken : Infinity));
    const rarest = open.indexOf(Math.min(...open));
    const longer = tail.with(rarest, tail[rarest] + 1);
    if (arrangements(longer) > room) break;
    tail = longer;
  }
  return tail;
}

export function mostTails(problem: Problem): number {
  return arrangements(richestTail(problem));
}

/** Together they hold every order once. The largest come first, so that threads finish together. */
export function* shardsOf(problem: Problem): Generator<Shard, undefined> {
  const size = problem.histogram ? ORDERS_IN_SHARD.histogram : ORDERS_IN_SHARD.sieved;
  const families = selections(countsOf(problem), sum(richestTail(problem)))
    .map((tailCounts) => ({
      tailCounts,
      tails: arrangements(tailCounts),
      heads: arrangements(headCountsOf(problem, tailCounts)),
    }))
    .sort((a, b) => b.heads * b.tails - a.heads * a.tails);
  for (const { tailCounts, tails, heads } of families) {
    const stride = Math.ceil(size / tails);
    for (let firstHead = 0; firstHead < heads; firstHead += stride) {
      yield { tailCounts, firstHead, endHead: Math.min(heads, firstHead + stride) };
    }
  }
}
