// Shards on BullMQ: the side that hands them out, and the side that takes them.
import { randomUUID } from 'node:crypto';
import { readShardJob, readShardOutcome, toShardJob } from '@beambench/formats';
import { InputError, type SearchPool, type ShardOutcome, type ShardTask } from '@beambench/kernel';
import { Queue, QueueEvents, Worker } from 'bullmq';
import { Redis } from 'ioredis';
import { shownAddress } from './address.js';

const QUEUE = 'beambench-shards';
/** Enough for about a hundred threads. */
const SHARDS_IN_FLIGHT = 256;
/** A shard runs for a fraction of a second, so one that is held this long has lost its worker. */
const LOCK_MS = 5000;
const CHECK_EVERY_MS = 2000;
const CONNECT_MS = 5000;

type Warn = (message: string) => void;

/** The first connection must succeed. After that it is remade for as long as it takes. */
async function connect(url: string, warn: Warn): Promise<Redis> {
  const redis = new Redis(new URL(url).href, {
    lazyConnect: true,
    maxRetriesPerRequest: null,
    connectTimeout: CONNECT_MS,
  });
  const failure = new Promise<never>((_, reject) => {
    redis.on('error', reject);
    setTimeout(reject, CONNECT_MS, new Error('it does not answer')).unref();
  });
  try {
    await Promise.race([failure, redis.connect().then(() => redis.ping())]);
  } catch (error) {
    redis.disconnect();
    throw new InputError(
      `cannot use Redis at ${shownAddress(url)}: ${(error as Error).message}; check the address, and that it is running`,
    );
  }
  const watch = (): void => {
    redis.once('reconnecting', () => {
      warn(`lost Redis at ${shownAddress(url)}; waiting for it to come back`);
      redis.once('ready', watch);
    });
  };
  watch();
  return redis;
}

/** `connect` has said so already if Redis is gone, and a shard that went missing is sent again. */
const ignore = (): undefined => undefined;

interface Pending {
  readonly task: ShardTask;
  readonly resolve: (outcome: unknown) => void;
  readonly reject: (error: Error) => void;
  isOverdue: boolean;
}

/** Gives `job` a pool whose shards run on whichever workers are listening. After `signal`, they come back untouched. */
export async function withQueue<Result>(
  url: string,
  signal: AbortSignal,
  warn: Warn,
  job: (pool: SearchPool) => Promise<Result>,
): Promise<Result> {
  const connection = await connect(url, warn);
  const defaultJobOptions = { removeOnComplete: true, removeOnFail: true };
  const queue = new Queue(QUEUE, { connection, defaultJobOptions }).on('error', ignore);
  const events = new QueueEvents(QUEUE, { connection }).on('error', ignore);
  const pending = new Map<string, Pending>();
  let [isAnswered, hasWarned] = [false, false];

  events.on('completed', ({ jobId, returnvalue }) => pending.get(jobId)?.resolve(returnvalue));
  events.on('failed', ({ jobId, failedReason }) => {
    pending.get(jobId)?.reject(new InputError(`a worker refused a shard: ${failedReason}`));
  });
  signal.addEventListener('abort', () => {
    for (const { task, resolve } of pending.values()) resolve(untouched(task));
  });
  // Adding a job that is still there changes nothing, so this replaces only those lost with Redis or with their answer.
  const send = (jobId: string, task: ShardTask): void => {
    if (connection.status === 'ready') queue.add('shard', toShardJob(task), { jobId }).catch(ignore);
  };
  const watchdog = setInterval(() => {
    for (const [jobId, entry] of pending) {
      if (entry.isOverdue) send(jobId, entry.task);
      entry.isOverdue = true;
    }
    if (!isAnswered && !hasWarned)
      warn(`waiting for a worker; start one with: beambench worker --queue ${shownAddress(url)}`);
    hasWarned = true;
  }, CHECK_EVERY_MS);

  const abandoned = new Set<string>();
  async function run(task: ShardTask): Promise<ShardOutcome> {
    const jobId = randomUUID();
    abandoned.add(jobId);
    const answer = await new Promise((resolve, reject) => {
      pending.set(jobId, { task, resolve, reject, isOverdue: false });
      send(jobId, task);
    });
    pending.delete(jobId);
    if (!signal.aborted) abandoned.delete(jobId);
    isAnswered = true;
    return readShardOutcome(answer);
  }

  try {
    await events.waitUntilReady();
    return await job({ lanes: SHARDS_IN_FLIGHT, run });
  } finally {
    clearInterval(watchdog);
    if (connection.status === 'ready')
      await Promise.allSettled([...abandoned].map((jobId) => queue.remove(jobId)));
    await Promise.allSettled([events.close(), queue.close()]);
    connection.disconnect();
  }
}

function untouched({ leaders, shard }: ShardTask): ShardOutcome {
  return { leaders, ordersDone: 0, nextHead: shard.firstHead, tally: [] };
}

/** Runs shards on `pool` until `close` is called, which lets those in hand finish. */
export async function serveQueue(
  url: string,
  pool: SearchPool,
  warn: Warn,
): Promise<{ close: () => Promise<void> }> {
  const connection = await connect(url, warn);
  const worker = new Worker(QUEUE, ({ data }) => pool.run(readShardJob(data)), {
    connection,
    concurrency: pool.lanes,
    lockDuration: LOCK_MS,
    stalledInterval: CHECK_EVERY_MS,
    // It is the machine that failed, never the shard.
    maxStalledCount: Number.MAX_SAFE_INTEGER,
  });
  worker.on('error', ignore).on('failed', (_, error) => {
    warn(`refused a shard: ${error.message}`);
  });
  await worker.waitUntilReady();
  return {
    close: async () => {
      await worker.close(connection.status !== 'ready');
      connection.disconnect();
    },
  };
}
