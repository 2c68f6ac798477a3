import { STEPS_PER_DEG } from '../metrics/beam-metrics.js';
import { FLOOR_DB } from '../units.js';
import { letOthersRun } from './budget.js';
import { createEngine } from './engine.js';
import type { Entry } from './leaders.js';
import { type Checkpoint, openLedger, startOf } from './ledger.js';
import { type OrderSearch, type Problem, toExactProblem } from './problem.js';
import { type ShardOutcome, shardRunner, type ShardTask } from './run-shard.js';
import { scout } from './scout.js';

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
  /** `checkpoint` gives the search's state at the time that it is called. */
  readonly onProgress?: (progress: SearchProgress, checkpoint: () => Checkpoint) => void;
  /** One that is still starting joins in when it is ready; the search does not wait for it. */
  readonly pool?: SearchPool | Promise<SearchPool>;
  /** Leaves every shard to the pool, and so does wait for it. */
  readonly poolOnly?: boolean;
  readonly resume?: Checkpoint;
}

/** Gives what trying every order would, however many threads share the work and however often it is resumed. */
export async function searchOrders(search: OrderSearch, options: SearchOptions = {}): Promise<SearchResult> {
  const { signal, onProgress, pool, poolOnly, resume } = options;
  const problem = toExactProblem(search);
  const engine = createEngine(problem);
  const ledger = openLedger(problem, resume ?? startOf(problem, scout(engine, problem)));
  const sharedStep = pool && new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
  let hasFailed = false;

  const progress = (): SearchProgress => ({
    best: ledger.leaders().map((entry) => toRanked(problem, entry)),
    orders: problem.orders,
    ordersDone: ledger.ordersDone(),
  });

  async function drain(run: SearchPool['run']): Promise<void> {
    for (let shard = ledger.take(); shard && !hasFailed && !signal?.aborted; shard ??= ledger.take()) {
      shard = ledger.enter(shard, await run({ problem, shard, leaders: ledger.leaders(), sharedStep }));
      onProgress?.(progress(), ledger.checkpoint);
    }
  }

  const runHere = shardRunner(engine, SLICE_MS);
  const own = pool && poolOnly ? pool : drain((task) => letOthersRun().then(() => runHere(task)));
  const helped = Promise.race([pool, own]).then(async (ready) => {
    if (ready) await Promise.all(Array.from({ length: ready.lanes }, () => drain(ready.run)));
  });
  await Promise.all([own, helped]).catch((error: unknown) => {
    hasFailed = true;
    throw error;
  });

  const histogram = ledger
    .checkpoint()
    .counts.map(({ step, ...bin }) => ({ maxScanDeg: scanDegOf(step), ...bin }));
  const exact = ledger.ordersDone() === problem.orders;
  return { ...progress(), exact, ...(problem.histogram && { histogram }) };
}

export function scanDegOf(step: number): number | null {
  return step < 0 ? null : step / STEPS_PER_DEG;
}

export function toRanked({ sizes }: Problem, { kinds, step, sllDb }: Entry): RankedOrder {
  return {
    order: kinds.map((kind) => sizes[kind]),
    maxScanDeg: scanDegOf(step),
    sllDb: sllDb > FLOOR_DB ? sllDb : null,
  };
}
