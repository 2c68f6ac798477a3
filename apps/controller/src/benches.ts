import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { type Bench, readBench, writeBench } from '@beambench/formats';
import type { ArrayDesign } from '@beambench/kernel';
import type { BoardBeam } from '@beambench/procedures';
import { startVirtualBench } from '@beambench/virtual-bench';
import type { Command } from 'commander';
import { readSource } from './files.js';
import { seed } from './options.js';
import type { Session } from './session.js';

export interface BenchOptions {
  readonly bench: string;
  readonly seed: number;
}

export function addBenchOptions(command: Command): Command {
  return command
    .requiredOption('--bench <BENCH>', 'a BENCH file, or virtual:array or virtual:ideal')
    .option('--seed <N>', "for a virtual bench's errors and noise", seed, 1);
}

/** Reads a BENCH file, or starts a virtual bench around `design` for as long as the job runs. */
export async function withBench<Result>(
  options: BenchOptions,
  design: ArrayDesign,
  job: (bench: Bench, seeds: Record<string, number>) => Promise<Result>,
): Promise<Result> {
  const name = /^virtual:(.*)$/.exec(options.bench)?.[1];
  if (name === undefined) return job(readBench(await readSource(options.bench)), {});

  const virtual = await startVirtualBench(design, { name, seed: options.seed });
  try {
    const bench = readBench({ name: options.bench, content: writeBench(virtual.benchFile) });
    return await job(bench, { [options.bench]: options.seed });
  } finally {
    await virtual.close();
  }
}

/** A folder under `runs/` that does not exist yet, named for the time (UTC) and the command. */
export function newRunFolder(command: string): string {
  const base = join(
    'runs',
    `${new Date().toISOString().slice(0, 19).replace('T', '_').replaceAll(':', '')}_${command}`,
  );
  let folder = base;
  for (let n = 2; existsSync(folder); n++) folder = `${base}-${n}`;
  return folder;
}

export function warnOfSaturation(session: Session, { saturated }: BoardBeam): void {
  if (saturated.length === 0) return;
  const channels = saturated.map((channel) => channel + 1).join(', ');
  session.warn(
    `the taper needs more attenuation than the board has on channels ${channels} (counted from 1)`,
  );
}
