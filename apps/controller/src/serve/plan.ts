// From a request to a job's input. Whatever an input names outside the job is chosen or checked here, by its trait.
import { basename, join } from 'node:path';
import { newRunFolder } from '@beambench/jobs/bench';
import { aliasOf, byKey, type Field, fieldsOf, isGiven, type Values } from '@beambench/jobs/engine';
import { InputError } from '@beambench/kernel';
import { readRecord } from '@beambench/procedures';
import type { ConsoleBench } from './console-bench.js';
import { guardedFiles, outputPath, type Roots, runOf } from './file-inputs.js';
import type { Work } from './messages.js';
import { offeredJob } from './offered.js';
import { fromReleased } from './released.js';

export interface Plan {
  /** As the request named it. */
  readonly command: string;
  readonly work: Work;
  /** The name of the run that it makes or resumes, and the folder of its outputs. */
  readonly run?: string;
  readonly outputs?: string;
  /** The text of the ARRAY file that a search began from. */
  readonly startingArray?: string;
}

export interface Places extends Roots {
  readonly bench: Pick<ConsoleBench, 'forArrays' | 'forOthers' | 'antenna'>;
  /** This job's own folder, in `scratch`. */
  readonly outputs: string;
}

export async function planOf(body: unknown, places: Places): Promise<Plan> {
  if (!(body instanceof Object) || Array.isArray(body))
    throw new InputError('the request must be a JSON object');
  const { command, values, startingArray } = await fromReleased(body as Values, places);
  const fields = fieldsOf((await offeredJob(command)).input);
  const given = byKey(fields, values);

  const input: Record<string, unknown> = {};
  for (const field of fields.filter(({ key }) => isGiven(given[key])))
    input[field.key] = await admitted(field, given[field.key], places);
  const named = (names: Field['names']): string | undefined =>
    input[fields.find((field) => field.names === names)?.key ?? ''] as string | undefined;

  const resumed = named('resume');
  const record = resumed === undefined ? undefined : await readRecord(resumed);
  const { forArrays, antenna } = places.bench;
  // A run from the command line knows the console's virtual antenna by its name and seed.
  const forOthers =
    antenna && record && Object.hasOwn(record.seeds, antenna) ? antenna : places.bench.forOthers;
  for (const field of fields.filter(({ key }) => !(key in input))) {
    const { key, names } = field;
    if (names === 'bench' && (resumed !== undefined || fits(field, fields, input)))
      input[key] = fields.some((one) => one.key === 'array') ? forArrays : forOthers;
    // Left to the job, these would be written in the server's own folder, or wherever an earlier sitting put them.
    const isOutput = names === 'output' || (names === 'run' && fits(field, fields, input));
    const output = isOutput && (record?.arguments?.[aliasOf(field)] ?? field.byDefault);
    if (typeof output === 'string') input[key] = join(places.outputs, basename(output));
  }
  for (const field of fields) {
    if (field.names === 'run' && resumed === undefined && fits(field, fields, input))
      input[field.key] = newRunFolder({ runs: places.runs, origin: { command } });
  }

  const isDry = isGiven(input.dryRun);
  const folder = isDry ? undefined : (resumed ?? named('run'));
  const usesBench = named('bench') !== undefined && !isDry;
  return {
    command: String((body as Values).command),
    work: { command, input, runs: places.runs, folder, usesBench },
    run: folder && basename(folder),
    outputs: places.outputs,
    startingArray,
  };
}

/** Whether the job would take this input beside those that it has. */
function fits({ key, conflicts = [], needs = [] }: Field, fields: readonly Field[], input: Values): boolean {
  const rivals = [
    ...conflicts,
    ...fields.filter((one) => one.conflicts?.includes(key)).map((one) => one.key),
  ];
  return !rivals.some((rival) => isGiven(input[rival])) && needs.every((other) => isGiven(input[other]));
}

function admitted(field: Field, value: unknown, places: Places): unknown {
  const refused = (why: string): never => {
    throw new InputError(`${field.key}: ${why}`);
  };
  switch (field.names) {
    case undefined:
      return value;
    case 'file':
      return guardedFiles(field, value, places);
    case 'output':
      if (value === true && field.isValueOptional) return true;
      return field.isRepeated && Array.isArray(value)
        ? value.map((one) => outputPath(field, one, places))
        : outputPath(field, value, places);
    case 'resume':
      return runOf(value, places);
    case 'board':
      return value === true ? places.bench.forArrays : refused("give true, for the console's own bench");
    case 'bench':
      return refused("leave it out; a job runs on the console's own bench");
    case 'run':
      return refused('leave it out; the console chooses a folder under its runs');
    case 'local':
      return refused('this needs the command line');
  }
}
