import { appendFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { RUN_VERSION, type RunRecord } from '@beambench/formats';
import { InputError } from '@beambench/kernel';
import { destination, type Logger } from 'pino';
import type { JobOptions } from '../bench/connector.js';
import { createLog } from '../log.js';
import {
  lockFolder,
  makeFolder,
  READINGS,
  readRecord,
  RECORD,
  saveIn,
  syncFolder,
  unwritable,
} from './folder.js';
import { type LineLog, NO_LOG, openLineLog } from './line-log.js';
import { checkResumable, checkUnchanged } from './resume.js';

export interface RunOptions extends JobOptions {
  /** Made if need be. It must not hold a run's readings already, unless `resume` is set. */
  readonly folder: string;
  /** Goes on with the run in `folder`, which must have the same command and inputs. */
  readonly resume?: boolean;
  /** Goes on even if the bench no longer repeats its reference reading. */
  readonly acceptDrift?: boolean;
  /** False spares the wait for the disk, where a power cut may take the last readings with it. Default true. */
  readonly isDurable?: boolean;
  /** What started the run, for its record. */
  readonly tool?: string;
  readonly command?: string;
  readonly arguments?: RunRecord['arguments'];
  readonly seeds?: Readonly<Record<string, number>>;
}

/** What a record learns as the run goes. */
type Facts = Partial<
  Pick<RunRecord, 'instruments' | 'frequenciesHz' | 'vnaCalibration' | 'drift' | 'virtual'>
>;

/** A run in progress. */
export interface Run {
  readonly log: Logger;
  /** The job's own readings, each once, and the checks of the bench between them. */
  readonly readings: LineLog;
  readonly references: LineLog;
  /** It had finished before it was resumed. */
  readonly wasDone: boolean;
  /** Its record as it stands. */
  readonly record: () => RunRecord;
  readonly note: (facts: Facts) => Promise<void>;
  /** Throws if the record has other values for these. */
  readonly requireSame: (facts: Facts) => void;
  /** Moves all but the first readings to a file of their own, with the reason. */
  readonly setAside: (count: number, reason: object) => void;
  /** Writes a file into the run's folder, whole or not at all, and gives its path. */
  readonly save: (name: string, text: string) => Promise<string>;
}

/** Runs `job` in a run folder, and records how it ended. With no folder, nothing is kept. */
export async function withRun<Result>(
  { folder, ...options }: Partial<RunOptions>,
  inputs: RunRecord['inputs'],
  job: (run: Run) => Promise<Result>,
): Promise<Result> {
  if (folder === undefined) return job(unkept(newRecord(options, inputs), options));
  if (!options.resume) await makeFolder(folder);
  const unlock = await lockFolder(folder);
  try {
    const before = options.resume ? await readRecord(folder) : undefined;
    if (!before) beginReadings(folder);
    const record = newRecord(options, inputs);
    if (before) checkResumable(folder, before, record);
    return await recorded({ ...options, folder }, before ? resumed(before, options) : record, before, job);
  } finally {
    await unlock();
  }
}

function sameness(name: string, record: () => RunRecord): Run['requireSame'] {
  return (facts) => {
    for (const key of Object.keys(facts) as (keyof Facts)[])
      if (record()[key] !== undefined) checkUnchanged(name, { [key]: record()[key] }, { [key]: facts[key] });
  };
}

function unkept(first: RunRecord, { verbose = false }: JobOptions): Run {
  let record = first;
  return {
    log: createLog(verbose),
    readings: NO_LOG,
    references: NO_LOG,
    wasDone: false,
    record: () => record,
    note: (facts) => Promise.resolve(void (record = { ...record, ...facts })),
    requireSame: sameness('the job', () => record),
    setAside: () => undefined,
    save: (name) => Promise.resolve(name),
  };
}

/** `before` is put back if the request is refused, so that a slip does not stay with the run. */
async function recorded<Result>(
  { folder, isDurable = true, verbose = false, signal }: RunOptions,
  first: RunRecord,
  before: RunRecord | undefined,
  job: (run: Run) => Promise<Result>,
): Promise<Result> {
  let record = first;
  const [readings, references] = [READINGS, 'references.jsonl'].map((name) =>
    openLineLog(join(folder, name), isDurable),
  );
  const logFile = destination({ dest: join(folder, 'log.jsonl'), sync: true });
  // A full disk must not make logging throw while the bench is being made safe.
  logFile.on('error', () => undefined);
  const log = createLog(verbose, logFile);
  let hasAdded = false;

  async function write(next: RunRecord): Promise<void> {
    record = next;
    await saveIn(folder, RECORD, `${JSON.stringify(record, null, 2)}\n`);
    syncFolder(folder);
  }
  const run: Run = {
    log,
    readings: {
      ...readings,
      append: (line) => {
        hasAdded = true;
        readings.append(line);
      },
    },
    references,
    wasDone: before?.status === 'done',
    record: () => record,
    note: (facts) => write({ ...record, ...facts }),
    requireSame: sameness(folder, () => record),
    setAside: (count, reason) => {
      readings.keep(count, (rest) => {
        appendFileSync(join(folder, 'set-aside.jsonl'), `${rest.toString()}${JSON.stringify(reason)}\n`, {
          flush: true,
        });
      });
    },
    save: (name, text) => saveIn(folder, name, text),
  };

  function end(ending: Pick<RunRecord, 'status' | 'error'>): Promise<void> {
    log.info(ending, 'ended');
    logFile.end();
    readings.close();
    references.close();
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

/** A run that ended before its first reading has nothing to lose, and gives way. */
function beginReadings(folder: string): void {
  const path = join(folder, READINGS);
  if (statSync(path, { throwIfNoEntry: false })?.size)
    throw new InputError(`${folder} already holds a run; choose another folder, or resume that one`);
  try {
    appendFileSync(path, '');
  } catch (error) {
    throw unwritable(path, error);
  }
}

function newRecord(options: Partial<RunOptions>, inputs: RunRecord['inputs']): RunRecord {
  const { tool = 'beambench', command = 'measure', seeds = {} } = options;
  return {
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
}

function resumed(before: RunRecord, options: Partial<RunOptions>): RunRecord {
  return {
    ...before,
    arguments: options.arguments ?? before.arguments,
    status: 'running',
    error: undefined,
    endedAt: undefined,
    resumedAt: [...(before.resumedAt ?? []), new Date().toISOString()],
  };
}
