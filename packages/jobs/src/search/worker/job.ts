import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import type { SearchPool } from '@beambench/kernel';
import { option } from '../../engine/fields.js';
import { defineJob } from '../../engine/job.js';
import { whole } from '../../inputs/values.js';
import { counted } from '../../report/words.js';
import { queueAddress, shownAddress } from '../queue/address.js';

export default defineJob({
  isLocal: true,
  input: {
    queue: option(queueAddress, 'the one that search --queue names, such as redis://host:6379'),
    threads: option(whole(1, 255).optional(), 'default: one for each core'),
  },

  async run({ queue, threads = availableParallelism() }, { signal, warn }) {
    const [{ startSearchPool }, { serveQueue }] = await Promise.all([
      import('@beambench/kernel/threads'),
      import('../queue/queue.js'),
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
      const server = await serveQueue(queue, counting, warn);
      warn(`taking shards from ${shownAddress(queue)} on ${counted(threads, 'thread')}; Ctrl-C stops`);
      if (!signal.aborted) await once(signal, 'abort');
      await server.close();
    } finally {
      await pool.close();
    }
    return { result: done };
  },

  report: ({ result: { shards, orders } }, { queue }) => ({
    title: `Worker for ${shownAddress(queue)}`,
    blocks: [`Finished ${counted(shards, 'shard')}, with ${counted(orders, 'order')}.`],
  }),
});
