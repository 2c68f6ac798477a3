// What must hold before a run may go on.
import type { RunRecord } from '@beambench/formats';
import { InputError } from '@beambench/kernel';

/** BENCH keys that say how to reach an instrument, not what it measures. A failure's remedy is often one of them. */
const FREE_KEYS = new Set([
  'address',
  'timeout',
  'poll',
  'stall',
  'toleranceDeg',
  'zero',
  'homing',
  'readTwice',
  'checkByte',
  'virtual',
]);

/** Throws unless `record` is of the same job. */
export function checkResumable(
  folder: string,
  record: RunRecord,
  job: Pick<RunRecord, 'command' | 'inputs' | 'seeds'>,
): void {
  if (record.command !== job.command) {
    throw new InputError(`${folder} holds a run of ${record.command}, not of ${job.command}`);
  }
  checkUnchanged(folder, { ...record.inputs, seeds: record.seeds }, { ...job.inputs, seeds: job.seeds });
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
