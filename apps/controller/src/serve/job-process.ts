// Each job has a process of its own, so that no computation and no crash can keep the server from hearing Stop.
import { EventEmitter, once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { readBench } from '@beambench/formats';
import type { SParameter } from '@beambench/instruments';
import { makeSafe, sweepUntilStopped } from '@beambench/procedures';
import { withAccess } from '../commands/instruments/access.js';
import { attempt, runCommand } from '../main.js';
import { EXIT, type Session, stopGracefully } from '../session.js';
import { followCuts } from './live-cut.js';
import type { FromJob, ToJob, Work } from './messages.js';

/** Progress and sweeps come faster than anyone can look. */
const EVERY_MS = 100;

const stop = stopGracefully();
const heard = new EventEmitter();
process.on('message', (message: ToJob) => heard.emit(message));
heard.on('stop', () => {
  stop.abort();
});
process.on('disconnect', () => heard.emit('stop'));
// The server may have gone while this process was loading.
if (!process.connected) stop.abort();

function send(message: FromJob): Promise<unknown> {
  return new Promise((resolve) => process.send?.(message, resolve));
}

const work = JSON.parse(process.argv[2]) as Work;
const grownCut = work.kind === 'command' && work.cutsIn !== undefined ? followCuts(work.cutsIn) : undefined;
const latest = new Map<string, FromJob>();

async function flush(): Promise<void> {
  const cut = await grownCut?.();
  const messages = [...latest.values(), ...(cut ? [{ kind: 'cut', cut } as const] : [])];
  latest.clear();
  await Promise.all(messages.map(send));
}

let exitCode: number | undefined;
const session: Session = {
  verbose: false,
  signal: stop.signal,
  progress: {
    show: (label, done, total, detail = '') =>
      latest.set('progress', { kind: 'progress', progress: { label, done, total, detail } }),
    clear: () => undefined,
  },
  warn: (warning) => void send({ kind: 'warning', warning }),
  answer: (outcome) => {
    exitCode = outcome.exitCode ?? EXIT.done;
    latest.set('answer', { kind: 'answer', outcome });
  },
  exitCode: () => exitCode ?? EXIT.done,
  access: {
    prompt: async (prompt, signal = stop.signal) => {
      void send({ kind: 'prompt', prompt });
      await once(heard, 'continue', { signal }).finally(() => send({ kind: 'prompt', prompt: undefined }));
    },
    watch: (event) => {
      // An angle that is still waiting must not arrive after the failure that makes it unknown.
      if (event.kind === 'failed' && event.role === 'positioner') latest.delete('angle');
      if (event.kind === 'sweep' || event.kind === 'angle') latest.set(event.kind, { kind: 'bench', event });
      else void send({ kind: 'bench', event });
    },
  },
};

async function perform(): Promise<void> {
  if (work.kind === 'command') return runCommand(work.args, session);
  await withAccess(readBench(work.bench), {}, session, (bench) =>
    work.kind === 'safe'
      ? makeSafe(bench)
      : sweepUntilStopped(bench, work.parameter as SParameter, stop.signal),
  );
}

const ended = attempt(session, perform).then(() => true);
let hasEnded = false;
while (!hasEnded) {
  hasEnded = await Promise.race([ended, sleep(EVERY_MS, false)]);
  await flush();
}
process.exit(session.exitCode());
