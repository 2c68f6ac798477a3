// Each job has a process of its own, so that no file, computation or crash can keep the server from hearing Stop.
import { EventEmitter, once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { type Host, type Job, perform, renderPage, renderText } from '@beambench/jobs/engine';
import { EXIT, explain, stopGracefully } from '../endings.js';
import { followCuts } from './live-cut.js';
import type { Ending, FromJob, ToJob, Work } from './messages.js';
import { offeredJob } from './offered.js';

/** Progress and sweeps come faster than anyone can look. */
const EVERY_MS = 100;

const stop = stopGracefully();
const heard = new EventEmitter();
process.on('message', (message: ToJob) =>
  heard.emit(typeof message === 'string' ? message : 'work', message),
);
heard.on('stop', () => {
  stop.abort();
});
process.on('disconnect', () => heard.emit('stop'));
// The server may have gone while this process was loading.
if (!process.connected) process.exit();
const [work] = (await once(heard, 'work')) as [Work];

function send(message: FromJob): Promise<unknown> {
  return new Promise((resolve) => process.send?.(message, resolve));
}

const latest = new Map<string, FromJob>();
let grownCut: ReturnType<typeof followCuts> | undefined;

async function flush(): Promise<void> {
  const cut = await grownCut?.();
  const messages = [...latest.values(), ...(cut ? [{ kind: 'cut', cut } as const] : [])];
  latest.clear();
  await Promise.all(messages.map(send));
}

const host: Host = {
  signal: stop.signal,
  runs: work.runs,
  progress: (label, done, total, detail = '') =>
    latest.set('progress', { kind: 'progress', progress: { label, done, total, detail } }),
  warn: (warning) => void send({ kind: 'warning', warning }),
  ask: async (prompt, signal = stop.signal) => {
    void send({ kind: 'prompt', prompt });
    await once(heard, 'continue', { signal }).finally(() => send({ kind: 'prompt', prompt: undefined }));
  },
  watch: (event) => {
    // The stand-ins of a dry run say nothing of the bench.
    if (!work.usesBench) return;
    // An angle that is still waiting must not arrive after the failure that makes it unknown.
    if (event.kind === 'failed' && event.role === 'positioner') latest.delete('angle');
    if (event.kind === 'sweep' || event.kind === 'angle') latest.set(event.kind, { kind: 'bench', event });
    else void send({ kind: 'bench', event });
  },
};

async function answer(): Promise<Ending> {
  const job = await offeredJob(work.command);
  const run: Job['run'] = async (input, context) => {
    void send({ kind: 'checked' });
    await once(heard, 'begin', { signal: stop.signal });
    if (work.folder !== undefined) grownCut = followCuts(work.folder, input.array);
    return job.run(input, context);
  };
  const { result, report } = await perform(work.command, { ...job, run }, work.input, host);
  // A page can take longer than its job, so it is drawn only when it is asked for.
  heard.on('page', () => {
    void renderPage(report).then(
      (html) => send({ kind: 'page', html }),
      (error: unknown) => send({ kind: 'page', error: (error as Error).message }),
    );
  });
  return { kind: 'answer', result, text: renderText(report) };
}

function explained(fault: unknown): Ending {
  const { exitCode, message: error } = explain(fault as Error, stop.signal);
  if (exitCode === EXIT.bug) console.error(fault);
  const cause = exitCode === EXIT.badInput ? 'input' : exitCode === EXIT.interrupted ? 'stop' : 'other';
  return { kind: 'error', error, cause };
}

const ended = answer().catch(explained);
let ending: Ending | undefined;
while (!ending) {
  ending = await Promise.race([ended, sleep(EVERY_MS, undefined)]);
  await flush();
}
await send(ending);
// eslint-disable-next-line @typescript-eslint/no-unnecessary-condition -- it has been a whole job since the last look
if (ending.kind === 'answer' && process.connected) await once(process, 'disconnect');
process.exit();
