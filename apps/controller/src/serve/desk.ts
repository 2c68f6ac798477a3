// The console's state: one bench, and one job at a time.
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { isActive, type Job, type JobRequest, type State } from '@beambench/console/api';
import { after, deserted, untouched } from './bench-state.js';
import { checkUnchanged, type ConsoleBench } from './console-bench.js';
import { Refusal } from './guard.js';
import { type RunningJob, startJob } from './job.js';
import type { FromJob } from './messages.js';
import { type Plan, planOf } from './plans.js';

/** Changes that come together are told together. */
const GATHER_MS = 30;

export interface Desk {
  readonly runs: string;
  readonly state: () => State;
  /** Gives the function that ends the listening. */
  readonly onChange: (listener: () => void) => () => void;
  readonly start: (request: JobRequest) => Promise<RunningJob>;
  /** The job that is running, or else the last. */
  readonly current: () => RunningJob | undefined;
  /** Ends the job, and then takes the bench to its safe state. Gives the job that did that. */
  readonly stop: () => Promise<Job>;
  /** As `stop`, except that a bench that was never used is left alone. */
  readonly close: () => Promise<Job | undefined>;
}

export async function openDesk(bench: ConsoleBench, runs: string): Promise<Desk> {
  const scratch = await mkdtemp(join(tmpdir(), 'beambench-'));
  const listeners = new Set<() => void>();
  let benchState = untouched(bench);
  let [current, safe]: (RunningJob | undefined)[] = [];
  let telling: NodeJS.Timeout | undefined;
  let stopping: Promise<Job> | undefined;
  let [jobs, stops, isPreparing, wasUsed] = [0, 0, false, false];

  function hear(message?: FromJob): void {
    if (message?.kind === 'bench') benchState = after(benchState, message.event);
    if (message?.kind === 'cut') benchState = { ...benchState, cut: message.cut };
    telling ??= setTimeout(() => {
      telling = undefined;
      for (const listener of listeners) listener();
    }, GATHER_MS);
  }

  function launch(command: Job['command'], plan: Plan): RunningJob {
    wasUsed ||= plan.usesBench;
    const running = startJob(++jobs, command, plan, hear);
    void running.ended.then(({ status }) => {
      benchState = deserted(benchState);
      // A job that was cut short may have left the table between two angles.
      if (plan.usesBench && (status === 'stopped' || status === 'failed'))
        benchState = { ...benchState, thetaDeg: undefined };
      hear();
    });
    return running;
  }

  async function start(request: JobRequest): Promise<RunningJob> {
    const job = current?.job() ?? null;
    // A live trace makes way for any other job.
    if (isPreparing || stopping || (isActive(job) && job?.command !== 'trace'))
      throw new Refusal(409, 'Another job is running. Wait for it, or stop it.');
    const stopsBefore = stops;
    isPreparing = true;
    try {
      const plan = await planOf(request, { bench, runs, scratch: join(scratch, String(jobs + 1)) });
      if (plan.usesBench) await checkUnchanged(bench);
      const last = await current?.stop();
      if (last) await rm(join(scratch, String(last.id)), { recursive: true, force: true });
      if (stops > stopsBefore) throw new Refusal(409, 'Stop was pressed before this job began.');
      if (plan.work.kind === 'command' && plan.work.cutsIn) benchState = { ...benchState, cut: undefined };
      if (plan.usesBench && safe?.job().status === 'done') safe = undefined;
      current = launch(request.command, plan);
      hear();
      return current;
    } finally {
      isPreparing = false;
    }
  }

  async function makeSafe(): Promise<Job> {
    safe = undefined;
    hear();
    await current?.stop();
    safe = launch('safe', { work: { kind: 'safe', bench: bench.source }, usesBench: true });
    hear();
    return safe.ended;
  }

  function stop(): Promise<Job> {
    stops++;
    stopping ??= makeSafe().finally(() => (stopping = undefined));
    return stopping;
  }

  return {
    runs,
    state: () => ({ bench: benchState, job: current?.job() ?? null, safe: safe?.job() ?? null }),
    onChange: (listener) => {
      listeners.add(listener);
      return () => listeners.delete(listener);
    },
    start,
    current: () => current,
    stop,
    close: async () => {
      stops++;
      await current?.stop();
      const last = wasUsed ? await stop() : undefined;
      await rm(scratch, { recursive: true, force: true });
      return last;
    },
  };
}
