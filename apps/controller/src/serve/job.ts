import { once } from 'node:events';
import { resolve } from 'node:path';
import { InstrumentError } from '@beambench/instruments';
import { defineJob, type Job, option, text, whole } from '@beambench/jobs/engine';
import { openBench } from './console-bench.js';
import { openQueue } from './job-queue.js';
import { startServer } from './server.js';

const serve = defineJob({
  isLocal: true,

  input: {
    bench: option(text.optional(), 'a BENCH file, or virtual:NAME (default: a virtual array and antenna)', {
      value: 'BENCH',
    }),
    port: option(whole(0, 65535).default(7900), '0 takes any that is free'),
    host: option(text.default('127.0.0.1'), 'where to listen; any other opens the bench to the network', {
      value: 'ADDRESS',
    }),
    runs: option(text.default('runs'), 'where runs are kept', { value: 'DIR' }),
  },

  async run({ host, port, runs, ...input }, { signal, warn }) {
    const bench = await openBench(input.bench);
    const queue = await openQueue(bench, resolve(runs));
    async function leave(): Promise<void> {
      const safe = await queue.close().finally(bench.close);
      if (safe?.error) throw new InstrumentError('the bench', `may not be safe: ${safe.error}`);
    }
    const { url, close } = await startServer(queue, { host, port }).catch(async (error: unknown) => {
      await leave();
      throw error;
    });
    if (!/^(127\.|::1$|localhost$)/.test(host))
      warn('this address is open to the network, and its traffic is not encrypted');
    warn('open the address in a browser; Ctrl-C takes the bench to its safe state and ends');
    const aborted = signal.aborted ? Promise.resolve() : once(signal, 'abort');
    return { result: { url }, ended: aborted.then(close).finally(leave) };
  },

  report: ({ result }) => ({ title: 'The console', blocks: [result.url] }),
});

export default serve as unknown as Job;
