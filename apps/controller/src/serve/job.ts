// The server's side of one job's process.
import { fork } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Job, JobStatus } from '@beambench/console/api';
import { parseDocument } from 'yaml';
import { UPLOADS } from '../files.js';
import { EXIT, type Outcome } from '../session.js';
import type { FromJob, ToJob } from './messages.js';
import type { Plan } from './plans.js';

/** How long a job that only computes has to stop by itself. One at the bench is never killed: it has to get safe. */
const GRACE_MS = 1000;

export interface RunningJob {
  readonly plan: Plan;
  readonly job: () => Job;
  readonly ended: Promise<Job>;
  readonly stop: () => Promise<Job>;
  readonly proceed: () => void;
}

/** `onNews` is called after every change, with the message that brought it. */
export function startJob(
  id: number,
  command: Job['command'],
  plan: Plan,
  onNews: (message?: FromJob) => void,
): RunningJob {
  let job: Job = { id, command, status: 'running', warnings: [], run: plan.run };
  let outcome: Outcome | undefined;
  // Detached, so that a Ctrl-C reaches it only through the server, once it is ready to hear it.
  const child = fork(fileURLToPath(new URL('job-process.js', import.meta.url)), [JSON.stringify(plan.work)], {
    detached: process.platform !== 'win32',
    serialization: 'advanced',
    stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
  });
  const tell = (message: ToJob): void => void child.send(message, () => undefined);

  child.on('message', (message: FromJob) => {
    if (message.kind === 'progress') job = { ...job, progress: message.progress };
    if (message.kind === 'prompt') job = { ...job, prompt: message.prompt };
    if (message.kind === 'warning')
      job = { ...job, warnings: [...job.warnings, forThePage(message.warning, plan)] };
    if (message.kind === 'answer') outcome = message.outcome;
    onNews(message);
  });
  const ended = new Promise<number | null>((resolve) => {
    child.on('close', resolve).on('error', () => {
      resolve(null);
    });
  }).then((exitCode) => {
    job = { ...finished(job, plan, exitCode, outcome), endedAt: new Date().toISOString() };
    onNews();
    return job;
  });

  function stop(): Promise<Job> {
    if (job.status !== 'running') return ended;
    job = { ...job, status: 'stopping' };
    tell('stop');
    if (!plan.usesBench) setTimeout(() => child.kill('SIGKILL'), GRACE_MS).unref();
    onNews();
    return ended;
  }

  return {
    plan,
    job: () => job,
    ended,
    stop,
    proceed: () => {
      tell('continue');
    },
  };
}

function finished(
  { progress: _, prompt: __, ...job }: Job,
  plan: Plan,
  exitCode: number | null,
  outcome?: Outcome,
): Job {
  const status = statusOf(job, plan, exitCode);
  const said = (outcome?.json as { error?: string } | undefined)?.error;
  const error = said && forThePage(said, plan);
  const warnings = job.warnings.filter((warning) => warning !== error);
  if (status === 'failed')
    return { ...job, status, warnings, error: error ?? "the job's process ended without an answer" };
  if (error !== undefined) return { ...job, status, warnings };
  const written = (path?: string): path is string => path !== undefined && existsSync(path);
  return {
    ...job,
    status,
    text: outcome && forThePage(outcome.text, plan),
    result: outcome?.json,
    hasFigure: written(plan.figure),
    array: written(plan.array) ? withFeedOf(readFileSync(plan.array, 'utf8'), plan.startingArray) : undefined,
  };
}

/** The user's own file, comments and all, with the feed that a search found. */
function withFeedOf(found: string, starting = found): string {
  const [from, into] = [parseDocument(found), parseDocument(starting)];
  if (!into.has('spacing')) into.set('spacing', from.get('spacing', true));
  into.set('feed', from.get('feed', true));
  return into.toString({ lineWidth: 0, flowCollectionPadding: false });
}

function statusOf({ status, command }: Job, { usesBench }: Plan, exitCode: number | null): JobStatus {
  if (exitCode === EXIT.done) return command === 'trace' ? 'stopped' : 'done';
  if (command === 'safe') return 'failed';
  if (exitCode === EXIT.unmet) return 'unmet';
  const wasKilled = exitCode === null && status === 'stopping' && !usesBench;
  return exitCode === EXIT.interrupted || wasKilled ? 'stopped' : 'failed';
}

/** Uploads go by their names, and where the server put its own files is of no use to the reader. */
function forThePage(text: string, { work }: Plan): string {
  const uploads = work.kind === 'command' ? work.args.filter((arg) => arg.includes(UPLOADS)) : [];
  const named = uploads.reduce((all, path) => all.replaceAll(path, () => basename(path)), text);
  return named.replace(/^Wrote .*\n?/gm, '').trimEnd();
}
