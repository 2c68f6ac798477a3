// An exact search on this machine's threads or on a queue, kept in a checkpoint as it goes.
import { availableParallelism } from 'node:os';
import { writeCheckpoint } from '@beambench/formats';
import {
  type Checkpoint,
  type OrderSearch,
  type SearchOptions,
  searchOrders,
  type SearchResult,
} from '@beambench/kernel';
import { checkWritable, writeWhole } from '../../engine/disk.js';
import type { Context } from '../../engine/job.js';
import { fixed } from '../../report/words.js';
import type { SearchInput } from './input.js';
import { withThreads } from './threads.js';

const SAVE_EVERY_MS = 2000;

type Timed = SearchResult & { readonly searchMs: number };

export async function searchExactly(
  search: OrderSearch,
  { checkpoint, queue, seconds, threads = availableParallelism() }: SearchInput,
  { signal, progress, warn }: Context,
): Promise<Timed> {
  const keeper = checkpoint && (await checkpointKeeper(checkpoint.path));
  const resume = checkpoint?.saved;
  const stop = new AbortController();
  const halt = (): void => {
    stop.abort();
  };
  signal.addEventListener('abort', halt);
  if (signal.aborted) halt();
  const deadline = seconds === undefined ? undefined : setTimeout(halt, 1000 * seconds);

  async function run(sharing: Pick<SearchOptions, 'pool' | 'poolOnly'>): Promise<Timed> {
    const [startMs, before] = [performance.now(), resume?.ordersDone ?? 0];
    const result = await searchOrders(search, {
      ...sharing,
      resume,
      signal: stop.signal,
      onProgress: ({ ordersDone, orders, best }, state) => {
        keeper?.note(state);
        progress(
          'Searching',
          ordersDone - before,
          orders - before,
          `best ${fixed(best[0].maxScanDeg, 1, '°')}`,
        );
      },
    });
    return { ...result, searchMs: performance.now() - startMs };
  }

  try {
    if (queue === undefined) return await withThreads(threads, (pool) => run({ pool }));
    const { withQueue } = await import('../queue/queue.js');
    return await withQueue(queue, stop.signal, warn, (pool) => run({ pool, poolOnly: true }));
  } finally {
    clearTimeout(deadline);
    signal.removeEventListener('abort', halt);
    await keeper?.finish();
  }
}

interface Keeper {
  readonly note: (checkpoint: () => Checkpoint) => void;
  readonly finish: () => Promise<void>;
}

/** Saves now and then, one write at a time, and once more at the end however the search ends. */
async function checkpointKeeper(path: string): Promise<Keeper> {
  await checkWritable(path, []);
  let latest: (() => Checkpoint) | undefined;
  let writing = Promise.resolve();
  let savedMs = performance.now();
  const saveLatest = async (): Promise<void> => {
    if (latest) await writeWhole(path, writeCheckpoint(latest()));
  };
  return {
    note: (checkpoint) => {
      latest = checkpoint;
      if (performance.now() - savedMs < SAVE_EVERY_MS) return;
      savedMs = performance.now();
      // A full disk need not end the search: the last save reports it, if it is full still.
      writing = writing.then(saveLatest).catch(() => undefined);
    },
    finish: () => writing.then(saveLatest),
  };
}
