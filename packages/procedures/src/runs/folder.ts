// A run's files on disk.
import { appendFileSync, closeSync, fdatasyncSync, fsyncSync, openSync, statSync } from 'node:fs';
import { mkdir, readFile, rename, truncate, writeFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { type Reading, readReadings, readRunRecord, type RunRecord, type Source } from '@beambench/formats';
import { InstrumentError } from '@beambench/instruments';
import { InputError } from '@beambench/kernel';
import { lockAddresses } from '../bench/lock.js';

export const RECORD = 'run.json';
const READINGS = 'readings.jsonl';

async function sourceIn(folder: string, file: string): Promise<Source & { content: Buffer }> {
  const name = join(folder, file);
  const content = await readFile(name).catch(() => {
    throw new InputError(`${folder} is not a run: it has no readable ${file}`);
  });
  return { name, content };
}

/** A run's `run.json` alone. */
export async function readRecord(folder: string): Promise<RunRecord> {
  return readRunRecord(await sourceIn(folder, RECORD));
}

/** A run as it stands on disk, finished or not. */
export async function readRun(folder: string): Promise<{ record: RunRecord; readings: Reading[] }> {
  return { record: await readRecord(folder), readings: readReadings(await sourceIn(folder, READINGS)) };
}

export async function makeFolder(folder: string): Promise<void> {
  await mkdir(folder, { recursive: true }).catch((error: unknown) => {
    throw new InputError(`cannot make a run in ${folder} (${(error as Error).message})`);
  });
}

/** With the same kind of lock as a bench's, which goes with its process. Gives the function that frees it. */
export function lockFolder(folder: string): Promise<() => Promise<void>> {
  return lockAddresses([`run://${resolve(folder)}`], folder).catch((error: unknown) => {
    if (!(error instanceof InstrumentError)) throw error;
    throw new InputError(`another beambench job is still writing to ${folder}. Wait for it, or stop it`);
  });
}

/** Opens an empty log. A run that ended before its first reading has nothing to lose, and gives way. */
export function createReadings(folder: string): number {
  const path = join(folder, READINGS);
  if (statSync(path, { throwIfNoEntry: false })?.size)
    throw new InputError(`${folder} already holds a run; choose another folder, or resume that one`);
  try {
    return openSync(path, 'a');
  } catch (error) {
    throw new InputError(`cannot make a run in ${folder} (${(error as Error).message})`);
  }
}

export function appendReading(folder: string, file: number, reading: object, isDurable: boolean): void {
  try {
    appendFileSync(file, `${JSON.stringify(reading)}\n`);
    if (isDurable) fdatasyncSync(file);
  } catch (error) {
    throw new InputError(
      `cannot add to ${join(folder, READINGS)} (${(error as Error).message}); check that its disk is there and has room`,
    );
  }
}

/** Opens the log to add to it, less any last line that was cut off while being written. */
export async function reopenReadings(folder: string): Promise<{ file: number; earlier: Reading[] }> {
  const { name, content } = await sourceIn(folder, READINGS);
  const whole = content.subarray(0, content.lastIndexOf('\n') + 1);
  const earlier = readReadings({ name, content: whole });
  await truncate(name, whole.length);
  return { file: openSync(name, 'a'), earlier };
}

/** Whole or not at all. Gives the file's path. */
export async function saveIn(folder: string, name: string, text: string): Promise<string> {
  const path = join(folder, name);
  await writeFile(`${path}.part`, text, { flush: true });
  await rename(`${path}.part`, path);
  return path;
}

/** A new file survives a power cut only once its folder is on disk too. Windows cannot open a folder. */
export function syncFolder(folder: string): void {
  if (process.platform === 'win32') return;
  const handle = openSync(folder, 'r');
  try {
    fsyncSync(handle);
  } catch {
    // Some network file systems refuse, and the run is no worse for it.
  } finally {
    closeSync(handle);
  }
}
