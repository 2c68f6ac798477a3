// What an exact search has done and found, in a form that it can stop at and resume from.
import { InputError } from '../errors.js';
import { sum } from '../numbers.js';
import { type Leaders, merge } from './leaders.js';
import type { Problem } from './problem.js';
import type { ShardOutcome } from './run-shard.js';
import { checkShard, type Shard, shardsOf } from './shards.js';

/** How many orders have `step` as their last within the limit. */
export interface StepCount {
  readonly step: number;
  readonly orders: number;
  readonly designs: number;
}

/** Plain data. Store it as it is, and pass it as `resume` to the same search. */
export interface Checkpoint {
  /** Tells one search from another. */
  readonly search: string;
  readonly leaders: Leaders;
  readonly ordersDone: number;
  readonly shardsBegun: number;
  /** What is left of those. */
  readonly unfinished: readonly Shard[];
  readonly counts: readonly StepCount[];
}

export interface Ledger {
  readonly leaders: () => Leaders;
  readonly ordersDone: () => number;
  /** A shard that nobody is working on. */
  readonly take: () => Shard | undefined;
  /** Books an outcome, and gives what is left of its shard. */
  readonly enter: (shard: Shard, outcome: ShardOutcome) => Shard | undefined;
  readonly checkpoint: () => Checkpoint;
}

function nameOf(problem: Problem): string {
  const { groups: _asGiven, ...checked } = problem;
  return JSON.stringify(checked);
}

export function startOf(problem: Problem, leaders: Leaders): Checkpoint {
  return { search: nameOf(problem), leaders, ordersDone: 0, shardsBegun: 0, unfinished: [], counts: [] };
}

export function checkLeaders({ sizes, shifters, elements }: Problem, leaders: Leaders): void {
  const fits = leaders.every(
    ({ kinds }) => kinds.length === shifters && sum(kinds.map((kind) => sizes[kind])) === elements,
  );
  if (!fits || leaders.length === 0) throw new InputError('the best orders do not belong to their search');
}

export function openLedger(problem: Problem, from: Checkpoint): Ledger {
  if (from.search !== nameOf(problem)) {
    throw new InputError('the checkpoint belongs to another search; repeat its options, or name a new file');
  }
  checkLeaders(problem, from.leaders);
  for (const shard of from.unfinished) checkShard(problem, shard);

  const fresh = shardsOf(problem);
  const waiting = [...from.unfinished];
  const inHand = new Set<Shard>();
  const counts = new Map(from.counts.map((count) => [count.step, count]));
  let { leaders, ordersDone, shardsBegun } = from;
  for (let i = 0; i < shardsBegun && !fresh.next().done;) i++;

  function take(): Shard | undefined {
    if (waiting.length === 0) {
      const { value } = fresh.next();
      if (!value) return undefined;
      waiting.push(value);
      shardsBegun++;
    }
    const [shard] = waiting.splice(0, 1);
    inHand.add(shard);
    return shard;
  }

  function enter(shard: Shard, outcome: ShardOutcome): Shard | undefined {
    leaders = merge(problem, leaders, outcome.leaders);
    ordersDone += outcome.ordersDone;
    for (const [step, isSymmetric] of outcome.tally) {
      const { orders, designs } = counts.get(step) ?? { orders: 0, designs: 0 };
      counts.set(step, { step, orders: orders + (isSymmetric ? 1 : 2), designs: designs + 1 });
    }
    inHand.delete(shard);
    if (outcome.nextHead >= shard.endHead) return undefined;
    const rest = { ...shard, firstHead: outcome.nextHead };
    inHand.add(rest);
    return rest;
  }

  return {
    leaders: () => leaders,
    ordersDone: () => ordersDone,
    take,
    enter,
    checkpoint: () => ({
      search: from.search,
      leaders,
      ordersDone,
      shardsBegun,
      unfinished: [...inHand, ...waiting],
      counts: [...counts.values()].sort((a, b) => a.step - b.step),
    }),
  };
}
