// An exact search on this machine's threads or on a queue, kept in a checkpoint as it goes.
import { existsSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { readCheckpoint, writeCheckpoint } from '@beambench/formats';
import {
  type Checkpoint,
  type OrderSearch,
  type SearchOptions,
  searchOrders,
  type SearchResult,
} from '@beambench/kernel';
import { prepareOutput, readSource } from '../../files.js';
import type { Session } from '../../session.js';
import { fixed } from '../../terminal/text.js';
import { withThreads } from '../../threads.js';

const SAVE_EVERY_MS = 2000;

export interface ExactOptions {
  readonly threads?: number;
  readonly seconds?: number;
  readonly checkpoint?: string;
  readonly queue?: URL;
}

export async function searchExactly(
  search: OrderSearch,
  options: ExactOptions,
  session: Session,
): Promise<SearchResult & { searchMs: number }> {
  const { checkpoint: path, queue, seconds } = options;
  const keeper = await checkpointKeeper(path);
  const resume = path !== undefined && existsSync(path) ? readCheckpoint(await readSource(path)) : undefined;
  const stop = new AbortController();
  const halt = (): void => {
    stop.abort();
  };
  session.signal.addEventListener('abort', halt);
  if (session.signal.aborted) halt();
  const deadline = seconds === undefined ? undefined : setTimeout(halt, 1000 * seconds);

  async function run(
    sharing: Pick<SearchOptions, 'pool' | 'poolOnly'>,
  ): Promise<SearchResult & { searchMs: number }> {
    const [startMs, before] = [performance.now(), resume?.ordersDone ?? 0];
    const result = await searchOrders(search, {
      ...sharing,
      resume,
      signal: stop.signal,
      onProgress: ({ ordersDone, orders, best }, checkpoint) => {
        keeper.note(checkpoint);
        session.progress.show(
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
    if (!queue) return await withThreads(options.threads ?? availableParallelism(), (pool) => run({ pool }));
    const { withQueue } = await import('./queue.js');
    return await withQueue(queue, stop.signal, session.warn, (pool) => run({ pool, poolOnly: true }));
  } finally {
    clearTimeout(deadline);
    await keeper.finish();
  }
}

interface Keeper {
  readonly note: (checkpoint: () => Checkpoint) => void;
  readonly finish: () => Promise<void>;
}

/** Saves now and then, one write at a time, and once more at the end however the search ends. */
async function checkpointKeeper(path: string | undefined): Promise<Keeper> {
  const save = await prepareOutput(path, { json: writeCheckpoint });
  let latest: (() => Checkpoint) | undefined;
  let writing = Promise.resolve();
  let savedMs = performance.now();
  const saveLatest = async (): Promise<void> => {
    if (latest) await save(latest());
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
