// An order is a head followed by a tail. A shard is a run of heads, each with every tail of one selection of groups.
import { InputError } from '../errors.js';
import { sum } from '../numbers.js';
import { mixesOf } from './groups.js';
import { arrangements, selections } from './multiset.js';
import type { Problem } from './problem.js';

/** Bounds tails × wavelengths of aperture, which keeps a table of tails to about 13 MB. */
const TABLE_BUDGET = 200_000;
/** Some tens of milliseconds of work in either case. */
const ORDERS_IN_SHARD = { sieved: 64e6, histogram: 2000 };

export interface Shard {
  /** How many groups of each kind are in the head, and in the tail. */
  readonly headCounts: readonly number[];
  readonly tailCounts: readonly number[];
  /** Ranks among the arrangements of the head's groups; `endHead` is not included. */
  readonly firstHead: number;
  readonly endHead: number;
}

/** The selection with the most arrangements, among tails as long as half the order or as the table allows. */
function richestTail({ mix, sizes, shifters, apertureWavelengths }: Problem): number[] {
  const counts = mix ?? sizes.map(() => shifters);
  const room = TABLE_BUDGET / Math.max(16, apertureWavelengths);
  let tail = counts.map(() => 0);
  while (2 * (sum(tail) + 1) <= shifters) {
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

/** Together they hold every order once. Within a mix the largest come first, so that threads finish together. */
export function* shardsOf(problem: Problem): Generator<Shard, undefined> {
  const size = problem.histogram ? ORDERS_IN_SHARD.histogram : ORDERS_IN_SHARD.sieved;
  const tailLength = sum(richestTail(problem));
  for (const mix of mixesOf(problem)) {
    const families = selections(mix, tailLength)
      .map((tailCounts) => {
        const headCounts = mix.map((count, kind) => count - tailCounts[kind]);
        return { headCounts, tailCounts, tails: arrangements(tailCounts), heads: arrangements(headCounts) };
      })
      .sort((a, b) => b.heads * b.tails - a.heads * a.tails);
    for (const { headCounts, tailCounts, tails, heads } of families) {
      const stride = Math.ceil(size / tails);
      for (let firstHead = 0; firstHead < heads; firstHead += stride) {
        yield { headCounts, tailCounts, firstHead, endHead: Math.min(heads, firstHead + stride) };
      }
    }
  }
}

/** For a shard that was stored or sent: the SIMD code checks no bounds. */
export function checkShard(problem: Problem, { headCounts, tailCounts, firstHead, endHead }: Shard): void {
  const { sizes, shifters, elements } = problem;
  const mix = headCounts.map((count, kind) => count + tailCounts[kind]);
  const fits =
    headCounts.length === sizes.length &&
    tailCounts.length === sizes.length &&
    sum(mix) === shifters &&
    sum(mix.map((count, kind) => count * sizes[kind])) === elements &&
    sum(tailCounts) === sum(richestTail(problem)) &&
    arrangements(tailCounts) <= mostTails(problem) &&
    firstHead < endHead &&
    endHead <= arrangements(headCounts);
  if (!fits) throw new InputError('a shard does not belong to its search');
}
