// A run's record keeps the job's inputs, so that `resume` needs no others.
import { resolve } from 'node:path';
import type { RunRecord } from '@beambench/formats';
import { InputError } from '@beambench/kernel';
import { isLoaded } from '../inputs/loaded.js';
import type { Values } from './check-input.js';
import { aliasOf, type Field, fieldsOf } from './fields.js';
import type { Job } from './job.js';

/** These say how one sitting goes, and not what the run is. */
const OF_ONE_SITTING = ['resume', 'acceptDrift', 'dryRun'];

function isKept({ key, names }: Field): boolean {
  return !OF_ONE_SITTING.includes(key) && names !== 'run';
}

export function keptForResuming(fields: readonly Field[], input: Values): RunRecord['arguments'] {
  return Object.fromEntries(
    fields.filter(isKept).map((field) => {
      const value = input[field.key];
      const whole = field.names === 'output' && typeof value === 'string' ? resolve(value) : value;
      return [aliasOf(field), isLoaded(value) ? value.kept : whole];
    }),
  );
}

/** The inputs of the run in `folder`, which must be one of this job. */
export async function keptIn(folder: string, command: string, job: Job): Promise<Values> {
  const { readRecord } = await import('@beambench/procedures');
  const record = await readRecord(folder);
  if (record.command !== command)
    throw new InputError(`${folder} holds a run of ${record.command}, not of ${command}`);
  const kept = record.arguments;
  if (kept) return Object.fromEntries(fieldsOf(job.input).map((field) => [field.key, kept[aliasOf(field)]]));
  const [bench, seed] = Object.entries(record.seeds).at(0) ?? [record.inputs.bench];
  return { bench, seed, ...job.recorded?.(record.inputs) };
}
