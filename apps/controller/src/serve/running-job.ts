// The server's side of one job's process.
import { fork } from 'node:child_process';
import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import { isActive, type Job } from '@beambench/console/api';
import { Refusal } from './guard.js';
import type { Ending, FromJob, ToJob } from './messages.js';
import type { Plan } from './plan.js';
import { releasedAnswers } from './released.js';
import { namesIn } from './run-files.js';

/** How long a job that only computes has to stop by itself. One at the bench is never killed: it has to get safe. */
const GRACE_MS = 1000;
const GONE = "the job's process ended without an answer";

export interface RunningJob {
  readonly plan: Plan;
  readonly job: () => Job;
  /** Resolves once the input has been read and found good. Until `begin`, nothing else is done. */
  readonly checked: () => Promise<void>;
  readonly begin: () => void;
  readonly ended: Promise<Job>;
  readonly stop: () => Promise<Job>;
  readonly proceed: () => void;
  readonly page: () => Promise<string>;
  /** Lets the process go, of a job that has ended or has not begun. */
  readonly dismiss: () => void;
}

/** `onNews` is called after every change, with the message that brought it. */
export function startJob(id: number, plan: Plan, onNews: (message?: FromJob) => void): RunningJob {
  let job: Job = { id, command: plan.command, status: 'running', warnings: [], run: plan.run };
  let page: Promise<string> | undefined;
  // Detached, so that a Ctrl-C reaches it only through the server, once it is ready to hear it.
  const child = fork(fileURLToPath(new URL('job-process.js', import.meta.url)), {
    detached: process.platform !== 'win32',
    serialization: 'advanced',
    stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
  });
  const tell = (message: ToJob): void => void child.send(message, () => undefined);
  const closed = new Promise<undefined>((resolve) => {
    for (const event of ['close', 'error', 'dismissed']) child.on(event, resolve.bind(null, undefined));
  });
  function next<Kind extends FromJob['kind']>(
    ...kinds: Kind[]
  ): Promise<Extract<FromJob, { kind: Kind }> | undefined> {
    const heard = new Promise<Extract<FromJob, { kind: Kind }>>((resolve) => {
      child.on('message', (message: Extract<FromJob, { kind: Kind }>) => {
        if (kinds.includes(message.kind)) resolve(message);
      });
    });
    return Promise.race([heard, closed]);
  }

  child.on('message', (message: FromJob) => {
    if (message.kind === 'progress') job = { ...job, progress: message.progress };
    if (message.kind === 'prompt') job = { ...job, prompt: message.prompt };
    if (message.kind === 'warning') job = { ...job, warnings: [...job.warnings, message.warning] };
    onNews(message);
  });
  const verdict = next('checked', 'error');
  const ended = next('answer', 'error').then(async (ending) => {
    // What a failed job has left open is closed only with its process.
    if (ending?.kind === 'error') await closed;
    const files = plan.outputs === undefined ? [] : await namesIn(plan.outputs, 'isFile');
    const { progress: _, prompt: __, ...kept } = job;
    job = { ...kept, ...outcomeOf(job, plan, files, ending), endedAt: new Date().toISOString() };
    onNews();
    return job;
  });
  tell(plan.work);

  return {
    plan,
    job: () => job,
    checked: async () => {
      const said = await verdict;
      if (said?.kind !== 'checked')
        throw new Refusal(said?.cause === 'input' ? 400 : 500, said?.error ?? GONE);
    },
    begin: () => {
      void verdict.then(tell.bind(null, 'begin'));
    },
    ended,
    stop: () => {
      if (job.status !== 'running') return ended;
      job = { ...job, status: 'stopping' };
      tell('stop');
      if (!plan.work.usesBench) setTimeout(() => isActive(job) && child.kill('SIGKILL'), GRACE_MS).unref();
      onNews();
      return ended;
    },
    proceed: () => {
      // At once, so that no one answers the same prompt again.
      job = { ...job, prompt: undefined };
      tell('continue');
    },
    page: () => {
      if (!page) tell('page');
      return (page ??= next('page').then((said) => {
        if (said?.html === undefined) throw new Refusal(500, said?.error ?? GONE);
        return said.html;
      }));
    },
    dismiss: () => {
      if (child.connected) child.disconnect();
      child.emit('dismissed');
    },
  };
}

function outcomeOf(job: Job, plan: Plan, files: string[], ending?: Ending): Partial<Job> {
  if (ending?.kind === 'answer') {
    if (plan.command === 'trace') return { status: 'stopped' };
    const { result, text } = ending;
    const { error, interrupted, unmet } = result;
    const status = error === undefined ? (interrupted ? 'stopped' : unmet ? 'unmet' : 'done') : 'failed';
    const run = job.run ?? ('run' in result ? basename(String(result.run)) : undefined);
    return { status, run, error, text, result, files, ...releasedAnswers(plan, files) };
  }
  const wasStopped = job.status === 'stopping' && (ending ? ending.cause === 'stop' : !plan.work.usesBench);
  return wasStopped ? { status: 'stopped' } : { status: 'failed', error: ending?.error ?? GONE };
}
