import { Piscina } from 'piscina';
import { requireCount } from '../errors.js';
import type { ShardOutcome } from '../search/run-shard.js';
import type { SearchPool } from '../search/search-orders.js';

const MOST_WORKERS = 255;
/** One task waits behind the one that runs, because the calling thread is often too busy to answer at once. */
const TASKS_PER_WORKER = 2;

export interface ThreadPool extends SearchPool {
  readonly close: () => Promise<void>;
}

/** Worker threads that search beside the calling thread. One pool can serve many searches. */
export async function startSearchPool(workers: number): Promise<ThreadPool> {
  requireCount('the number of worker threads', workers, 1, MOST_WORKERS);
  const piscina = new Piscina({
    filename: new URL('./search-worker.js', import.meta.url).href,
    minThreads: workers,
    maxThreads: workers,
    concurrentTasksPerWorker: TASKS_PER_WORKER,
  });
  await piscina.run(null);
  return {
    lanes: workers * TASKS_PER_WORKER,
    run: (task) => piscina.run(task) as Promise<ShardOutcome>,
    close: () => piscina.destroy(),
  };
}
