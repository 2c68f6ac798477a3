import { appendFileSync, closeSync, fdatasyncSync, openSync } from 'node:fs';
import { mkdir, readFile, rename, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import {
  type Reading,
  readReadings,
  readRunRecord,
  RUN_VERSION,
  type RunRecord,
  type Source,
} from '@beambench/formats';
import { InputError } from '@beambench/kernel';
import { destination, type Logger } from 'pino';
import { createLog } from '../log.js';

const RECORD = 'run.json';
const READINGS = 'readings.jsonl';

export interface RunOptions {
  /** Made if need be. It must not hold a run already. */
  readonly folder: string;
  /** What started the run, for its record. */
  readonly tool?: string;
  readonly command?: string;
  readonly seeds?: Readonly<Record<string, number>>;
  readonly verbose?: boolean;
  readonly signal?: AbortSignal;
}

/** A run in progress. */
export interface Run {
  readonly log: Logger;
  /** Returns once the reading is on disk. */
  readonly append: (reading: Reading) => void;
  readonly note: (facts: Partial<RunRecord>) => Promise<void>;
  /** Writes a file into the run's folder, whole or not at all, and gives its path. */
  readonly save: (name: string, text: string) => Promise<string>;
}

/** Runs `job` in a new run folder, and records how it ended. */
export async function withRun<Result>(
  options: RunOptions,
  inputs: RunRecord['inputs'],
  job: (run: Run) => Promise<Result>,
): Promise<Result> {
  const { folder, tool = 'beambench', command = 'measure', seeds = {}, verbose = false, signal } = options;
  let record: RunRecord = {
    version: RUN_VERSION,
    tool,
    command,
    status: 'running',
    startedAt: new Date().toISOString(),
    inputs,
    seeds,
    instruments: {},
  };
  const readings = await claim(folder);
  const logFile = destination({ dest: join(folder, 'log.jsonl'), sync: true });

  async function save(name: string, text: string): Promise<string> {
    const path = join(folder, name);
    await writeFile(`${path}.part`, text, { flush: true });
    await rename(`${path}.part`, path);
    return path;
  }
  async function note(facts: Partial<RunRecord>): Promise<void> {
    record = { ...record, ...facts };
    await save(RECORD, `${JSON.stringify(record, null, 2)}\n`);
  }
  function append(reading: Reading): void {
    appendFileSync(readings, `${JSON.stringify(reading)}\n`);
    fdatasyncSync(readings);
  }

  const log = createLog(verbose, logFile);
  let ending: Partial<RunRecord> = { status: 'done' };
  try {
    await note({});
    return await job({ log, append, note, save });
  } catch (error) {
    ending = signal?.aborted
      ? { status: 'interrupted' }
      : { status: 'failed', error: (error as Error).message };
    throw error;
  } finally {
    log.info(ending, 'ended');
    logFile.end();
    closeSync(readings);
    await note({ ...ending, endedAt: new Date().toISOString() });
  }
}

/** Creating the log of readings fails if it exists, so two runs can never share a folder. */
async function claim(folder: string): Promise<number> {
  try {
    await mkdir(folder, { recursive: true });
    return openSync(join(folder, READINGS), 'ax');
  } catch (error) {
    const { code, syscall, message } = error as NodeJS.ErrnoException;
    const isTaken = code === 'EEXIST' && syscall === 'open';
    throw new InputError(
      isTaken
        ? `${folder} already holds a run; choose another folder`
        : `cannot make a run in ${folder} (${message})`,
    );
  }
}

/** A run as it stands on disk, finished or not. */
export async function readRun(folder: string): Promise<{ record: RunRecord; readings: Reading[] }> {
  async function source(file: string): Promise<Source> {
    const name = join(folder, file);
    const content = await readFile(name).catch(() => {
      throw new InputError(`${folder} is not a run: it has no readable ${file}`);
    });
    return { name, content };
  }
  return { record: readRunRecord(await source(RECORD)), readings: readReadings(await source(READINGS)) };
}
