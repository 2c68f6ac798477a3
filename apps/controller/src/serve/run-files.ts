import { lstat, readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { RunSummary } from '@beambench/console/api';
import { readRecord } from '@beambench/procedures';
import { zipSync } from 'fflate';
import { Refusal } from './guard.js';

export const CALIBRATION_FILE = 'calibration.json';
const MOST_ARCHIVE_BYTES = 256 * 2 ** 20;

/** Names from a request are only ever looked up in these listings, which hold no links. So none leads elsewhere. */
async function namesIn(folder: string, kind: 'isFile' | 'isDirectory'): Promise<string[]> {
  const entries = await readdir(folder, { withFileTypes: true }).catch(() => []);
  return entries
    .filter((entry) => entry[kind]() && !entry.name.startsWith('.'))
    .map(({ name }) => name)
    .sort();
}

export async function runFolderOf(runs: string, name: string): Promise<string> {
  const isRun =
    (await namesIn(runs, 'isDirectory')).includes(name) &&
    (await namesIn(join(runs, name), 'isFile')).includes('run.json');
  if (!isRun) throw new Refusal(404, `there is no run "${name}"`);
  return join(runs, name);
}

export async function runFileOf(runs: string, name: string, file: string): Promise<string> {
  const folder = await runFolderOf(runs, name);
  if (!(await namesIn(folder, 'isFile')).includes(file))
    throw new Refusal(404, `the run "${name}" has no file "${file}"`);
  return join(folder, file);
}

/** Newest first. `active` names the run that is being made now. */
export async function listRuns(runs: string, active?: string): Promise<RunSummary[]> {
  const summaries: RunSummary[] = [];
  for (const name of await namesIn(runs, 'isDirectory')) {
    const files = await namesIn(join(runs, name), 'isFile');
    if (!files.includes('run.json')) continue;
    const { command, status, startedAt, error, seeds } = await readRecord(join(runs, name)).catch(
      (fault: unknown) => ({
        command: '',
        status: 'unreadable' as const,
        startedAt: undefined,
        seeds: {},
        error: (fault as Error).message,
      }),
    );
    const isResumable = ['measure', 'calibrate'].includes(command) && status !== 'done' && name !== active;
    summaries.push({
      name,
      command,
      status,
      startedAt,
      error,
      files,
      isResumable,
      hasCalibration: files.includes(CALIBRATION_FILE),
      isVirtual: Object.keys(seeds).some((bench) => bench.startsWith('virtual:')),
    });
  }
  return summaries.sort((a, b) => (b.startedAt ?? '').localeCompare(a.startedAt ?? ''));
}

/** A zip file, not compressed, so that making it does not hold the server up. */
export async function archiveOf(runs: string, name: string): Promise<Uint8Array> {
  const folder = await runFolderOf(runs, name);
  const files: Record<string, Uint8Array> = {};
  let bytes = 0;
  for (const file of await namesIn(folder, 'isFile')) {
    bytes += (await lstat(join(folder, file))).size;
    if (bytes > MOST_ARCHIVE_BYTES)
      throw new Refusal(413, `this run is over ${MOST_ARCHIVE_BYTES / 2 ** 20} MB; copy its folder instead`);
    files[`${name}/${file}`] = await readFile(join(folder, file));
  }
  return zipSync(files, { level: 0 });
}
