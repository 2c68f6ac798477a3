import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import type { SearchPool } from '@beambench/kernel';
import type { Command } from 'commander';
import { whole } from '../../options.js';
import type { Session } from '../../session.js';
import { counted } from '../../terminal/text.js';
import { queueAddress, shownAddress } from './queue-address.js';

interface Options {
  readonly queue: URL;
  readonly threads?: number;
}

export function define(command: Command, session: Session): void {
  command
    .requiredOption(
      '--queue <URL>',
      'the one that search --queue names, such as redis://host:6379',
      queueAddress,
    )
    .option('--threads <N>', 'default: one for each core', whole(1, 255))
    .action((options: Options) => run(options, session));
}

async function run({ queue, threads = availableParallelism() }: Options, session: Session): Promise<void> {
  const [{ startSearchPool }, { serveQueue }] = await Promise.all([
    import('@beambench/kernel/threads'),
    import('./queue.js'),
  ]);
  const pool = await startSearchPool(threads);
  const done = { shards: 0, orders: 0 };
  const counting: SearchPool = {
    lanes: pool.lanes,
    run: async (task) => {
      const outcome = await pool.run(task);
      done.shards += outcome.nextHead === task.shard.endHead ? 1 : 0;
      done.orders += outcome.ordersDone;
      return outcome;
    },
  };
  try {
    const server = await serveQueue(queue, counting, session.warn);
    session.warn(`taking shards from ${shownAddress(queue)} on ${counted(threads, 'thread')}; Ctrl-C stops`);
    if (!session.signal.aborted) await once(session.signal, 'abort');
    await server.close();
  } finally {
    await pool.close();
  }
  session.answer({
    json: done,
    text: `Finished ${counted(done.shards, 'shard')}, with ${counted(done.orders, 'order')}.`,
  });
}
