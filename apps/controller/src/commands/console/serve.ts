import { once } from 'node:events';
import { resolve } from 'node:path';
import { InstrumentError } from '@beambench/instruments';
import type { Command } from 'commander';
import { whole } from '../../options.js';
import { openBench } from '../../serve/console-bench.js';
import { type Desk, openDesk } from '../../serve/desk.js';
import { startServer } from '../../serve/server.js';
import type { Session } from '../../session.js';

interface Options {
  readonly bench?: string;
  readonly port: number;
  readonly host: string;
  readonly runs: string;
}

export function define(command: Command, session: Session): void {
  command
    .option('--bench <BENCH>', 'a BENCH file, or virtual:NAME (default: a virtual array and antenna)')
    .option('--port <N>', '0 takes any that is free', whole(0, 65535), 7900)
    .option('--host <ADDRESS>', 'where to listen; any other opens the bench to the network', '127.0.0.1')
    .option('--runs <DIR>', 'where runs are kept', 'runs')
    .action((options: Options) => run(options, session));
}

async function run(options: Options, session: Session): Promise<void> {
  const bench = await openBench(options.bench);
  try {
    const desk = await openDesk(bench, resolve(options.runs));
    await serve(desk, options, session).finally(async () => {
      const safe = await desk.close();
      if (safe?.error) throw new InstrumentError('the bench', `may not be safe: ${safe.error}`);
    });
  } finally {
    await bench.close();
  }
}

async function serve(desk: Desk, { host, port }: Options, session: Session): Promise<void> {
  const { url, close } = await startServer(desk, { host, port });
  session.answer({ json: { url }, text: url });
  if (!/^(127\.|::1$|localhost$)/.test(host))
    session.warn('this address is open to the network, and its traffic is not encrypted');
  session.warn('open that address in a browser; Ctrl-C takes the bench to its safe state and ends');
  if (!session.signal.aborted) await once(session.signal, 'abort');
  await close();
}
