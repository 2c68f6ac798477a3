import { STEPS_PER_DEG } from '../metrics/beam-metrics.js';
import { FLOOR_DB } from '../units.js';
import { createEngine } from './engine.js';
import { type Entry, merge } from './leaders.js';
import { type OrderSearch, type Problem, toProblem } from './problem.js';
import { type ShardOutcome, shardRunner, type ShardTask } from './run-shard.js';
import { scout } from './scout.js';
import { shardsOf } from './shards.js';

/** Short, because this thread also hands the others their work. */
const SLICE_MS = 2;

export interface RankedOrder {
  /** Group sizes. Of an order and its mirror image, the one that sorts first. */
  readonly order: readonly number[];
  /** Null if the order misses the limit even at broadside. */
  readonly maxScanDeg: number | null;
  /** At that scan, or else at broadside. Null if there is no side lobe. */
  readonly sllDb: number | null;
}

export interface HistogramBin {
  readonly maxScanDeg: number | null;
  readonly orders: number;
  /** An order and its mirror image are one design. */
  readonly designs: number;
}

export interface SearchProgress {
  /** Widest scan first, then lowest side lobes. If no order meets the limit, the closest one found. */
  readonly best: readonly RankedOrder[];
  /** Mirror images included. */
  readonly orders: number;
  readonly ordersDone: number;
}

export interface SearchResult extends SearchProgress {
  /** False if the search was stopped before it had covered every order. */
  readonly exact: boolean;
  /** In rising scan, when asked for. */
  readonly histogram?: readonly HistogramBin[];
}

/** Other threads that take a share of the work: see `startSearchPool` in `beambench/kernel/threads`. */
export interface SearchPool {
  /** How many tasks to keep in flight. */
  readonly lanes: number;
  readonly run: (task: ShardTask) => Promise<ShardOutcome>;
}

export interface SearchOptions {
  /** Ends the search early, with the best so far. */
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: SearchProgress) => void;
  /** One that is still starting joins in when it is ready; the search does not wait for it. */
  readonly pool?: SearchPool | Promise<SearchPool>;
}

/** Gives what trying every order would, however many threads share the work. */
export async function searchOrders(search: OrderSearch, options: SearchOptions = {}): Promise<SearchResult> {
  const { signal, onProgress, pool } = options;
  const problem = toProblem(search);
  const engine = createEngine(problem);
  const shards = shardsOf(problem);
  const bins = new Map<number, HistogramBin>();
  let leaders = scout(engine, problem);
  let ordersDone = 0;

  const progress = (): SearchProgress => ({
    best: leaders.map((entry) => toRanked(problem, entry)),
    orders: problem.orders,
    ordersDone,
  });

  // Lanes share one generator, and a lane that stops or fails closes it for all.
  async function drain(run: SearchPool['run']): Promise<void> {
    for (const shard of shards) {
      for (let { firstHead } = shard; firstHead < shard.endHead;) {
        if (signal?.aborted) return;
        const outcome = await run({ problem, shard: { ...shard, firstHead }, leaders });
        leaders = merge(problem, leaders, outcome.leaders);
        ordersDone += outcome.ordersDone;
        firstHead = outcome.nextHead;
        for (const [step, isSymmetric] of outcome.tally) count(bins, step, isSymmetric);
        onProgress?.(progress());
      }
    }
  }

  const runHere = shardRunner(engine, SLICE_MS);
  const own = drain(async (task) => {
    await letOthersRun();
    return runHere(task);
  });
  const helped = Promise.race([pool, own]).then(async (ready) => {
    if (ready) await Promise.all(Array.from({ length: ready.lanes }, () => drain(ready.run)));
  });
  await Promise.all([own, helped]);

  const histogram = [...bins].sort(([a], [b]) => a - b).map(([, bin]) => bin);
  return { ...progress(), exact: ordersDone === problem.orders, ...(problem.histogram && { histogram }) };
}

function scanDegOf(step: number): number | null {
  return step < 0 ? null : step / STEPS_PER_DEG;
}

function toRanked({ groups }: Problem, { kinds, step, sllDb }: Entry): RankedOrder {
  return {
    order: kinds.map((kind) => groups[kind].size),
    maxScanDeg: scanDegOf(step),
    sllDb: sllDb > FLOOR_DB ? sllDb : null,
  };
}

function count(bins: Map<number, HistogramBin>, step: number, isSymmetric: boolean): void {
  const { orders, designs } = bins.get(step) ?? { orders: 0, designs: 0 };
  bins.set(step, {
    maxScanDeg: scanDegOf(step),
    orders: orders + (isSymmetric ? 1 : 2),
    designs: designs + 1,
  });
}

/** Lets signals and other threads' results in. */
function letOthersRun(): Promise<void> {
  return new Promise((resolve) => {
    if (typeof setImmediate === 'function') setImmediate(resolve);
    else setTimeout(resolve);
  });
}
