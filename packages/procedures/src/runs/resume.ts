// What must hold before a run may go on.
import { hostname } from 'node:os';
import type { RunRecord } from '@beambench/formats';
import { InputError } from '@beambench/kernel';

/** A cable may come back on another port, and a slow instrument may be given more time. */
const FREE_KEYS = new Set(['address', 'timeout', 'poll', 'stall']);

/** Throws unless `record` is of the same job, and nothing is still running it. */
export function checkResumable(
  folder: string,
  record: RunRecord,
  job: Pick<RunRecord, 'command' | 'inputs'>,
): void {
  if (record.command !== job.command) {
    throw new InputError(`${folder} holds a run of ${record.command}, not of ${job.command}`);
  }
  if (record.process?.host === hostname() && isAlive(record.process.pid)) {
    throw new InputError(
      `${folder} is still being run by process ${record.process.pid}. ` +
        'Stop that first, or if it is another program, delete "process" from run.json',
    );
  }
  checkUnchanged(folder, record.inputs, job.inputs);
}

/** Readings taken under different conditions must not end up in one run. */
export function checkUnchanged(folder: string, before: object, now: object): void {
  const change = firstChange(before, JSON.parse(JSON.stringify(now)), []);
  if (change) throw new InputError(`cannot resume ${folder}: ${change}. Put it back, or start a new run`);
}

function firstChange(before: unknown, now: unknown, path: readonly string[]): string | undefined {
  if (!isContainer(before) || !isContainer(now)) {
    return before === now ? undefined : `${path.join('.')} was ${show(before)} and is now ${show(now)}`;
  }
  if (Array.isArray(before) && Array.isArray(now) && before.length !== now.length) {
    return `${path.join('.')} had ${before.length} values and now has ${now.length}`;
  }
  for (const key of new Set([...Object.keys(before), ...Object.keys(now)])) {
    const change = FREE_KEYS.has(key) ? undefined : firstChange(before[key], now[key], [...path, key]);
    if (change) return change;
  }
  return undefined;
}

function isContainer(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null;
}

function show(value: unknown): string {
  return value === undefined ? 'absent' : JSON.stringify(value).slice(0, 80);
}

function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}
