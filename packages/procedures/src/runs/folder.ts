// A run's files on disk.
import { closeSync, fsyncSync, openSync } from 'node:fs';
import { mkdir, readFile, rename, writeFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { type Reading, readReadings, readRunRecord, type RunRecord, type Source } from '@beambench/formats';
import { InstrumentError } from '@beambench/instruments';
import { InputError } from '@beambench/kernel';
import { lockAddresses } from '../bench/lock.js';

export const RECORD = 'run.json';
export const READINGS = 'readings.jsonl';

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

/** Whole or not at all. Gives the file's path. */
export async function saveIn(folder: string, name: string, text: string): Promise<string> {
  const path = join(folder, name);
  try {
    await writeFile(`${path}.part`, text, { flush: true });
    await rename(`${path}.part`, path);
  } catch (error) {
    throw unwritable(path, error);
  }
  return path;
}

export function unwritable(path: string, error: unknown): InputError {
  const { code, message } = error as NodeJS.ErrnoException;
  const cause = code === 'ENOSPC' || code === 'EDQUOT' ? 'its disk is full' : message;
  return new InputError(
    `cannot write ${path}: ${cause}. Check that its disk is there and has room; the run is kept`,
  );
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
