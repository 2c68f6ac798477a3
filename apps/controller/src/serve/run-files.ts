import { lstat, readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { RunSummary } from '@beambench/console/api';
import { JOBS } from '@beambench/jobs/catalogue';
import { readRecord } from '@beambench/procedures';
import { zipSync } from 'fflate';
import { Refusal } from './guard.js';

/** The file that a run's name stands for, by the `resultKey` of the input that it is given to. */
export const RUN_FILES: Partial<Record<string, string>> = {
  calibration: 'calibration.json',
  table: 'table.json',
  array: 'array.yaml',
  correction: 'correction.json',
};
export const MOST_RUN_BYTES = 256 * 2 ** 20;

/** As `newRunFolder` names one. Those of a design job hold no record. */
const DATED = /^\d{4}-\d\d-\d\d_\d{6}_/;

/** Names from a request are only ever looked up in these listings, which hold no links. So none leads elsewhere. */
export async function namesIn(folder: string, kind: 'isFile' | 'isDirectory'): Promise<string[]> {
  const entries = await readdir(folder, { withFileTypes: true }).catch(() => []);
  return entries
    .filter((entry) => entry[kind]() && !entry.name.startsWith('.'))
    .map(({ name }) => name)
    .sort();
}

export async function runFolderOf(runs: string, name: string): Promise<string> {
  const isRun =
    (await namesIn(runs, 'isDirectory')).includes(name) &&
    (DATED.test(name) || (await namesIn(join(runs, name), 'isFile')).includes('run.json'));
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
    const { isResumable, ...state } = await stateOf(join(runs, name));
    const hasCalibration = files.includes(RUN_FILES.calibration ?? '');
    summaries.push({ name, ...state, files, isResumable: isResumable && name !== active, hasCalibration });
  }
  return summaries.sort((a, b) => (b.startedAt ?? '').localeCompare(a.startedAt ?? ''));
}

async function stateOf(folder: string): Promise<Omit<RunSummary, 'name' | 'files' | 'hasCalibration'>> {
  try {
    const { command, status, startedAt, error, seeds, virtual } = await readRecord(folder);
    const job = status === 'done' ? undefined : await JOBS.find(({ name }) => name === command)?.load();
    const isResumable = job !== undefined && !job.isLocal && 'resume' in job.input;
    const isVirtual = virtual === true || Object.keys(seeds).some((bench) => bench.startsWith('virtual:'));
    return { command, status, startedAt, error, isResumable, isVirtual };
  } catch (fault) {
    const { message: error } = fault as Error;
    return { command: '', status: 'unreadable', error, isResumable: false, isVirtual: false };
  }
}

/** A zip file, not compressed, so that making it does not hold the server up. */
export async function archiveOf(runs: string, name: string): Promise<Uint8Array> {
  const folder = await runFolderOf(runs, name);
  const files: Record<string, Uint8Array> = {};
  let bytes = 0;
  for (const file of await namesIn(folder, 'isFile')) {
    bytes += (await lstat(join(folder, file))).size;
    if (bytes > MOST_RUN_BYTES)
      throw new Refusal(413, `this run is over ${MOST_RUN_BYTES / 2 ** 20} MB; copy its folder instead`);
    files[`${name}/${file}`] = await readFile(join(folder, file));
  }
  return zipSync(files, { level: 0 });
}
