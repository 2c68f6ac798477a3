// The jobs that have a route: those of the catalogue, and the console's live trace.
import type { SParameter } from '@beambench/instruments';
import { benchChoice, onBench } from '@beambench/jobs/bench';
import { JOBS, type ListedJob } from '@beambench/jobs/catalogue';
import { defineJob, type Job, option, text } from '@beambench/jobs/engine';
import { InputError } from '@beambench/kernel';
import { sweepUntilStopped } from '@beambench/procedures';

const trace = defineJob({
  input: {
    bench: option(benchChoice, 'whose VNA sweeps'),
    parameter: option(
      text.refine((name) => /^S[1-4]{2}$/.test(name), 'give one such as S11'),
      'the S-parameter, such as S11',
    ),
  },
  run: (input, context) =>
    onBench(input, context, {}, async (bench) => {
      await sweepUntilStopped(bench, input.parameter as SParameter, context.signal);
      return { result: {} };
    }),
  report: () => ({ title: 'Live trace', blocks: [] }),
});

export const OFFERED: readonly Omit<ListedJob, 'group'>[] = [
  ...JOBS,
  {
    name: 'trace',
    summary: 'sweep until Stop or another job, into the traces of the state',
    load: () => Promise.resolve(trace as unknown as Job),
  },
];

export async function offeredJob(command: unknown): Promise<Job> {
  const entry = OFFERED.find(({ name }) => name === command);
  if (!entry) throw new InputError('command: name one of the jobs in /api/openapi.json');
  const job = await entry.load();
  if (job.isLocal) throw new InputError(`${entry.name} listens or connects, so it needs the command line`);
  return job;
}
