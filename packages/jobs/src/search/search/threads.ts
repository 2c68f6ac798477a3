import { setTimeout } from 'node:timers/promises';
import type { SearchPool } from '@beambench/kernel';

/** Many searches are over by then, and would only be slowed by threads starting beside them. */
const START_AFTER_MS = 40;

/** Gives `job` a pool that makes `threads` in all, counting this one. */
export async function withThreads<Result>(
  threads: number,
  job: (pool?: Promise<SearchPool>) => Promise<Result>,
): Promise<Result> {
  if (threads === 1) return job();
  const over = new AbortController();
  const starting = setTimeout(START_AFTER_MS, undefined, { signal: over.signal })
    .then(() => import('@beambench/kernel/threads'))
    .then(({ startSearchPool }) => startSearchPool(threads - 1));
  try {
    return await job(starting);
  } finally {
    over.abort();
    await starting.then(
      (pool) => pool.close(),
      () => undefined,
    );
  }
}
