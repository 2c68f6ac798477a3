import { closeSync } from 'node:fs';
import { join } from 'node:path';
import { type Reading, RUN_VERSION, type RunRecord } from '@beambench/formats';
import { InputError } from '@beambench/kernel';
import { destination, type Logger } from 'pino';
import type { JobOptions } from '../bench/connector.js';
import { createLog } from '../log.js';
import {
  appendReading,
  createReadings,
  lockFolder,
  makeFolder,
  readRecord,
  RECORD,
  reopenReadings,
  saveIn,
  syncFolder,
} from './folder.js';
import { checkResumable, checkUnchanged } from './resume.js';

export interface RunOptions extends JobOptions {
  /** Made if need be. It must not hold a run's readings already, unless `resume` is set. */
  readonly folder: string;
  /** Goes on with the run in `folder`, which must have the same command and inputs. */
  readonly resume?: boolean;
  /** False spares the wait for the disk, where a power cut may take the last readings with it. Default true. */
  readonly isDurable?: boolean;
  /** What started the run, for its record. */
  readonly tool?: string;
  readonly command?: string;
  readonly arguments?: RunRecord['arguments'];
  readonly seeds?: Readonly<Record<string, number>>;
}

/** A run in progress, whose readings are plain JSON of the job's own kind. */
export interface Run<Taken extends object = Reading> {
  readonly log: Logger;
  /** What a resumed run has on disk already, in order. */
  readonly earlier: readonly Taken[];
  /** Its record as it stands. */
  readonly record: () => RunRecord;
  /** Returns once the reading is on disk. */
  readonly append: (reading: Taken) => void;
  /** Adds to the record. Once a resumed run has readings, other frequencies are refused. */
  readonly note: (facts: Pick<Partial<RunRecord>, 'instruments' | 'frequenciesHz'>) => Promise<void>;
  /** Writes a file into the run's folder, whole or not at all, and gives its path. */
  readonly save: (name: string, text: string) => Promise<string>;
}

/** Runs `job` in a run folder, and records how it ended. */
export async function withRun<Result, Taken extends object = Reading>(
  options: RunOptions,
  inputs: RunRecord['inputs'],
  job: (run: Run<Taken>) => Promise<Result>,
): Promise<Result> {
  if (!options.resume) await makeFolder(options.folder);
  const unlock = await lockFolder(options.folder);
  try {
    return await recorded(
      options,
      options.resume ? await reopen(options, inputs) : begin(options, inputs),
      job,
    );
  } finally {
    await unlock();
  }
}

async function recorded<Result, Taken extends object>(
  { folder, isDurable = true, verbose = false, signal }: RunOptions,
  { file, earlier, record, before }: Opened,
  job: (run: Run<Taken>) => Promise<Result>,
): Promise<Result> {
  const logFile = destination({ dest: join(folder, 'log.jsonl'), sync: true });
  // A full disk must not make logging throw while the bench is being made safe.
  logFile.on('error', () => undefined);
  const log = createLog(verbose, logFile);

  async function write(next: RunRecord): Promise<void> {
    record = next;
    await saveIn(folder, RECORD, `${JSON.stringify(record, null, 2)}\n`);
    syncFolder(folder);
  }
  let hasAdded = false;
  const run: Run<Taken> = {
    log,
    earlier: earlier as Taken[],
    record: () => record,
    append: (reading) => {
      hasAdded = true;
      appendReading(folder, file, reading, isDurable);
    },
    note: async (facts) => {
      const { frequenciesHz } = record;
      if (earlier.length > 0 && frequenciesHz && facts.frequenciesHz) {
        checkUnchanged(folder, { frequenciesHz }, { frequenciesHz: facts.frequenciesHz });
      }
      await write({ ...record, ...facts });
    },
    save: (name, text) => saveIn(folder, name, text),
  };

  function end(ending: Pick<RunRecord, 'status' | 'error'>): Promise<void> {
    log.info(ending, 'ended');
    logFile.end();
    closeSync(file);
    return write({ ...record, ...ending, endedAt: new Date().toISOString() });
  }

  let result: Result;
  try {
    await write(record);
    result = await job(run);
  } catch (error) {
    const ending = signal?.aborted
      ? ({ status: 'interrupted' } as const)
      : ({ status: 'failed', error: (error as Error).message } as const);
    // The job's error may be about live bias, and nothing may hide that.
    await end(ending)
      .then(() => (before && !hasAdded && error instanceof InputError ? write(before) : undefined))
      .catch(() => undefined);
    throw error;
  }
  await end({ status: 'done' });
  return result;
}

interface Opened {
  readonly record: RunRecord;
  /** Of a resumed run. It is put back if the request is refused, so that a slip does not stay with the run. */
  readonly before?: RunRecord;
  /** The log of readings, open for appending. */
  readonly file: number;
  readonly earlier: Reading[];
}

function begin(options: RunOptions, inputs: RunRecord['inputs']): Opened {
  const { folder, tool = 'beambench', command = 'measure', seeds = {} } = options;
  const record: RunRecord = {
    version: RUN_VERSION,
    tool,
    command,
    arguments: options.arguments,
    status: 'running',
    startedAt: new Date().toISOString(),
    inputs,
    seeds,
    instruments: {},
  };
  return { record, file: createReadings(folder), earlier: [] };
}

async function reopen(options: RunOptions, inputs: RunRecord['inputs']): Promise<Opened> {
  const { folder, command = 'measure', seeds = {} } = options;
  const before = await readRecord(folder);
  checkResumable(folder, before, { command, inputs, seeds });
  const record: RunRecord = {
    ...before,
    arguments: options.arguments ?? before.arguments,
    status: 'running',
    error: undefined,
    endedAt: undefined,
    resumedAt: [...(before.resumedAt ?? []), new Date().toISOString()],
  };
  return { record, before, ...(await reopenReadings(folder)) };
}
