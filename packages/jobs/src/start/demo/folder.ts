import { existsSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { InputError } from '@beambench/kernel';
import { readRecord } from '@beambench/procedures';

export type DemoRuns = Readonly<Record<'before' | 'calibration' | 'after', string>>;

export interface DemoFolder {
  readonly runs: DemoRuns;
  readonly array: string;
  readonly report: string;
}

/** A demo holds nothing that cannot be made again, so it may replace another. It replaces nothing else. */
export async function claimDemoFolder(folder: string): Promise<DemoFolder> {
  const runs = { before: join(folder, 'before'), calibration: join(folder, 'calibration'), after: folder };
  const files = { array: join(folder, 'array.yaml'), report: join(folder, 'report.html') };
  const commands = await Promise.all(
    Object.values(runs).map(async (run) => (await readRecord(run).catch(() => undefined))?.command),
  );
  const other = Object.values(runs).find((_, i) => (commands[i] ?? 'demo') !== 'demo');
  const taken = commands.includes('demo') ? undefined : Object.values(files).find(existsSync);
  if (other !== undefined) throw new InputError(`${other} already holds a run; choose another folder`);
  if (taken !== undefined) throw new InputError(`the demo would replace ${taken}; choose another folder`);

  for (const [i, run] of Object.values(runs).entries())
    if (commands[i] === 'demo') await rm(join(run, 'readings.jsonl'), { force: true });
  return { runs, ...files };
}
