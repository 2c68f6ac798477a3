import { type Engine, placeAll } from './engine.js';
import { barOf, type Leaders, merge, score } from './leaders.js';
import { advance, arrangementAt, compareSequences } from './multiset.js';
import type { Problem } from './problem.js';
import type { Shard } from './shards.js';

/** Lets through an order whose mirror image, the one that gets scored, meets the bar by a rounding error. */
const MIRROR_SLACK = 1 + 1e-9;

/** Plain data, so that it can cross to another thread. */
export interface ShardTask {
  readonly problem: Problem;
  readonly shard: Shard;
  readonly leaders: Leaders;
  /** One number in shared memory, through which threads hear of each other's bars without waiting for a task to end. */
  readonly sharedStep?: Int32Array;
}

export interface ShardOutcome {
  readonly leaders: Leaders;
  readonly ordersDone: number;
  /** The first head not yet done. */
  readonly nextHead: number;
  /** For a histogram: each design's last step, and whether it is its own mirror image. */
  readonly tally: readonly (readonly [step: number, isSymmetric: boolean])[];
}

/** The tails of the shard in hand, and the step that the engine has them tabulated for. */
interface TailTable {
  readonly counts: readonly number[];
  readonly tails: readonly number[][];
  step: number;
  /** Orders let through since the bar rose above that step. */
  strays: number;
}

/** Runs a shard for at most `sliceMs`, so that its thread hears of a higher bar or a stop, and resumes it cheaply. */
export function shardRunner(engine: Engine, sliceMs: number): (task: ShardTask) => ShardOutcome {
  let table: TailTable | undefined;
  return (task) => {
    const counts = task.shard.tailCounts;
    if (!table || compareSequences(table.counts, counts) !== 0)
      table = { counts, tails: allTails(counts), step: -1, strays: 0 };
    return runShard(engine, table, task, performance.now() + sliceMs);
  };
}

function runShard(engine: Engine, table: TailTable, task: ShardTask, deadline: number): ShardOutcome {
  const { problem, shard, sharedStep = new Int32Array(1) } = task;
  const head = arrangementAt(shard.headCounts, shard.firstHead);
  const { tails } = table;
  const tally: [number, boolean][] = [];
  let { leaders } = task;
  let bar = barOf(problem, leaders, 0);

  /** A lost update would only leave the bar lower than it could be, so this needs no lock. */
  function raiseBar(): void {
    bar = barOf(problem, leaders, sharedStep[0]);
    if (bar.step > sharedStep[0]) sharedStep[0] = bar.step;
  }

  function scoreEveryTail(): void {
    for (const tail of tails) {
      const order = [...head, ...tail];
      const againstMirror = compareSequences(order, order.toReversed());
      if (againstMirror > 0) continue;
      const entry = score(engine, problem, order);
      tally.push([entry.step, againstMirror === 0]);
      if (entry.step >= leaders[leaders.length - 1].step || leaders.length < problem.keep) {
        leaders = merge(problem, leaders, [entry]);
      }
    }
  }

  function sieveTails(): void {
    if (sharedStep[0] > bar.step) raiseBar();
    placeAll(engine, head);
    if (isOutdated(table, bar.step)) tabulate(engine, table, bar.step, head.length);
    const survivors = engine.sieveHead(bar.limit);
    if (table.step < bar.step) table.strays += survivors;
    for (let i = survivors - 1; i >= 0; i--) {
      const tail = tails[engine.survivor(i)];
      placeAll(engine, tail, head.length);
      if (!engine.meets(bar.step, bar.limit * MIRROR_SLACK)) continue;
      leaders = merge(problem, leaders, [score(engine, problem, [...head, ...tail])]);
      raiseBar();
      placeAll(engine, head);
    }
  }

  let nextHead = shard.firstHead;
  do {
    if (problem.histogram) scoreEveryTail();
    else if (!isLeftToMirror(head, tails[0].length, shard.tailCounts)) sieveTails();
    advance(head);
  } while (++nextHead < shard.endHead && performance.now() < deadline);
  return { leaders, ordersDone: (nextHead - shard.firstHead) * tails.length, nextHead, tally };
}

function allTails(counts: readonly number[]): number[][] {
  const tail = arrangementAt(counts, 0);
  const tails = [tail.slice()];
  while (advance(tail)) tails.push(tail.slice());
  return tails;
}

/**
 * An order must meet every step up to the bar, so a table for a lower step still throws out only losers. It is made
 * anew once judging the orders that it lets through has cost about as much as that will.
 */
function isOutdated({ step, strays, tails }: TailTable, barStep: number): boolean {
  return step < 0 || step > barStep || strays > tails.length;
}

function tabulate(engine: Engine, table: TailTable, step: number, headLength: number): void {
  const { tails } = Object.assign(table, { step, strays: 0 });
  engine.beginTails(step, headLength);
  for (const tail of tails) {
    placeAll(engine, tail, headLength);
    engine.addTail();
  }
  engine.endTails();
}

/** Mirroring swaps the selections at an order's two ends, so only orders with the lesser in front need trying. */
function isLeftToMirror(head: readonly number[], tailLength: number, tailCounts: readonly number[]): boolean {
  for (let kind = 0; kind < tailCounts.length; kind++) {
    let inFront = 0;
    for (let i = 0; i < tailLength; i++) if (head[i] === kind) inFront++;
    if (inFront !== tailCounts[kind]) return inFront > tailCounts[kind];
  }
  return false;
}
