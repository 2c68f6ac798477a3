import type { Outlook } from '@beambench/procedures';
import type { Given, Host, Job, Outcome, Shape } from '../engine/job.js';
import type { Remarks } from '../engine/perform.js';

/** What a job gives in place of its result, with `dryRun`. */
export interface DryRun extends Remarks, Partial<Outlook> {
  readonly dryRun: true;
  readonly steps: readonly (
    { readonly to: string; readonly hex: string; readonly text?: string } | { readonly prompt: string }
  )[];
  readonly endedAtFirstReading: boolean;
}

type Resumable<Input> = 'resume' extends keyof Input ? Input | (Partial<Input> & { resume: string }) : Input;

/** It gives what the command prints with `--json`, and throws an InputError or an InstrumentError as that would fail. */
export interface JobFunction<Input, Result> {
  (input: 'dryRun' extends keyof Input ? Input & { dryRun: true } : never, host?: Host): Promise<DryRun>;
  (input: Resumable<Input>, host?: Host): Promise<Result & Remarks>;
}

export interface Entry {
  readonly name: string;
  readonly summary: string;
  readonly load: () => Promise<Job>;
}

export const entries = new Map<object, Entry>();

/** A job's function. Its code is loaded when it is first used, so that each command starts quickly. */
export function listed<S extends Shape, Found extends Outcome>(
  name: string,
  summary: string,
  module: () => Promise<{ default: Job<S, Found> }>,
): JobFunction<Given<S>, Found['result']> {
  const load = async (): Promise<Job> => (await module()).default as unknown as Job;
  async function call(given: Record<string, unknown> = {}, host?: Host): Promise<unknown> {
    const { perform } = await import('../engine/perform.js');
    return (await perform(name, await load(), given, host)).result;
  }
  entries.set(call, { name, summary, load });
  return call as JobFunction<Given<S>, Found['result']>;
}
