// The console's state: one bench, and one job at a time.
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { isActive, type Job, type State } from '@beambench/console/api';
import { after, deserted, untouched } from './bench-state.js';
import { checkUnchanged, type ConsoleBench } from './console-bench.js';
import { Refusal } from './guard.js';
import { type RunningJob, startJob } from './running-job.js';
import type { FromJob } from './messages.js';
import { planOf } from './plan.js';

/** Changes that come together are told together. */
const GATHER_MS = 30;

export interface JobQueue {
  readonly runs: string;
  readonly state: () => State;
  /** Gives the function that ends the listening. */
  readonly onChange: (listener: () => void) => () => void;
  readonly start: (request: unknown) => Promise<RunningJob>;
  /** The job that is running, or else the last. */
  readonly current: () => RunningJob | undefined;
  /** Ends the job, and then takes the bench to its safe state. Gives the job that did that. */
  readonly stop: () => Promise<Job>;
  /** As `stop`, except that a bench that was never used is left alone. */
  readonly close: () => Promise<Job | undefined>;
}

export async function openQueue(bench: ConsoleBench, runs: string): Promise<JobQueue> {
  const scratch = await mkdtemp(join(tmpdir(), 'beambench-'));
  const listeners = new Set<() => void>();
  let benchState = untouched(bench);
  let [current, safe]: (RunningJob | undefined)[] = [];
  let telling: NodeJS.Timeout | undefined;
  let stopping: Promise<Job> | undefined;
  let [jobs, stops, isPreparing, wasUsed] = [0, 0, false, false];

  function hear(message?: FromJob): void {
    const { traces } = benchState;
    if (message?.kind === 'bench') benchState = after(benchState, message.event);
    // Stop connects to the VNA only to switch its source off, so the last sweep still stands.
    if (isActive(safe?.job() ?? null)) benchState = { ...benchState, traces };
    if (message?.kind === 'cut') benchState = { ...benchState, cut: message.cut };
    telling ??= setTimeout(() => {
      telling = undefined;
      for (const listener of listeners) listener();
    }, GATHER_MS);
  }

  function begin(running: RunningJob): RunningJob {
    const { usesBench } = running.plan.work;
    wasUsed ||= usesBench;
    running.begin();
    void running.ended.then(({ status }) => {
      benchState = deserted(benchState);
      // A job that was cut short may have left the turntable between two angles.
      if (usesBench && (status === 'stopped' || status === 'failed'))
        benchState = { ...benchState, thetaDeg: undefined };
      hear();
    });
    hear();
    return running;
  }

  async function start(request: unknown): Promise<RunningJob> {
    const job = current?.job() ?? null;
    // A live trace makes way for any other job.
    if (isPreparing || stopping || (isActive(job) && job?.command !== 'trace'))
      throw new Refusal(409, 'Another job is running. Wait for it, or stop it.');
    const [id, stopsBefore] = [++jobs, stops];
    let next: RunningJob | undefined;
    isPreparing = true;
    try {
      const plan = await planOf(request, { bench, runs, scratch, outputs: join(scratch, String(id)) });
      const { usesBench, folder } = plan.work;
      if (usesBench) checkUnchanged(bench);
      next = startJob(id, plan, hear);
      await next.checked();
      await current?.stop();
      if (stops > stopsBefore) throw new Refusal(409, 'Stop was pressed before this job began.');
      current?.dismiss();
      if (usesBench && folder !== undefined) benchState = { ...benchState, cut: undefined };
      if (usesBench && safe?.job().status === 'done') safe = undefined;
      return (current = begin(next));
    } catch (error) {
      next?.dismiss();
      throw error;
    } finally {
      isPreparing = false;
    }
  }

  async function makeSafe(): Promise<Job> {
    safe = undefined;
    hear();
    await current?.stop();
    const work = { command: 'safe', input: { bench: bench.atStart }, runs, usesBench: true };
    safe = begin(startJob(++jobs, { command: 'safe', work }, hear));
    return safe.ended.finally(safe.dismiss);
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
      current?.dismiss();
      const last = wasUsed ? await stop() : undefined;
      await rm(scratch, { recursive: true, force: true });
      return last;
    },
  };
}
