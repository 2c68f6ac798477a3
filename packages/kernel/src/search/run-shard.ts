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
}

/** Runs a shard for at most `sliceMs`, so that its thread hears of a higher bar or a stop, and resumes it cheaply. */
export function shardRunner(engine: Engine, sliceMs: number): (task: ShardTask) => ShardOutcome {
  let table: TailTable | undefined;
  return (task) => {
    const counts = task.shard.tailCounts;
    if (!table || compareSequences(table.counts, counts) !== 0)
      table = { counts, tails: allTails(counts), step: -1 };
    return runShard(engine, table, task, performance.now() + sliceMs);
  };
}

function runShard(engine: Engine, table: TailTable, task: ShardTask, deadline: number): ShardOutcome {
  const { problem, shard } = task;
  const head = arrangementAt(shard.headCounts, shard.firstHead);
  const { tails } = table;
  const tally: [number, boolean][] = [];
  let { leaders } = task;
  let bar = barOf(problem, leaders);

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
    placeAll(engine, head);
    if (table.step !== bar.step) tabulate(engine, (table.step = bar.step), head.length, tails);
    for (let i = engine.sieveHead(bar.limit) - 1; i >= 0; i--) {
      const tail = tails[engine.survivor(i)];
      placeAll(engine, tail, head.length);
      if (!engine.meets(bar.step, bar.limit * MIRROR_SLACK)) continue;
      leaders = merge(problem, leaders, [score(engine, problem, [...head, ...tail])]);
      bar = barOf(problem, leaders);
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

function tabulate(engine: Engine, step: number, headLength: number, tails: readonly number[][]): void {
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
