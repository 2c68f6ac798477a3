// What every job that drives a bench shares: its inputs, the person at the bench, dry runs, and the run folder.
import { existsSync, readFileSync } from 'node:fs';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { RunRecord } from '@beambench/formats';
import { type AccessedBench, bandWarnings, readRecord, type RunOptions } from '@beambench/procedures';
import { z } from 'zod';
import { option } from '../engine/fields.js';
import type { Context, Input } from '../engine/job.js';
import { benchChoice } from '../inputs/bench.js';
import { flag, folder, seed } from '../inputs/values.js';
import { counted } from '../report/words.js';
import { type VirtualOptions, withChosenBench } from './open-bench.js';

export const benchInput = {
  bench: option(
    benchChoice,
    'a BENCH file, or a virtual bench: virtual:array, :uncalibrated, :faulty or :ideal for an array, and virtual:dual-feed, :contiguous or :dual-band for an antenna',
  ),
  seed: option(seed, "for a virtual bench's errors and noise"),
  dryRun: option(flag, 'show the bytes that would be sent and what the job would take, and send none', {
    conflicts: ['resume'],
  }),
};

export const runInput = {
  out: option(folder.optional(), 'the run folder (default: a new one under runs/)', {
    conflicts: ['resume'],
  }),
  resume: option(z.string().min(1).optional(), 'finish the run in this folder; it needs no other argument', {
    value: 'DIR',
    names: 'resume',
  }),
  acceptDrift: option(flag, 'go on even if the bench no longer repeats its reference reading'),
};

type BenchInput = Pick<Input<typeof benchInput>, 'bench'> & Partial<Input<typeof benchInput>>;

export interface BenchUse extends VirtualOptions {
  /** What the job is at, unless that is the frequency of the array under test. */
  readonly frequencyHz?: number;
}

/** Gives `job` the bench, with the caller as the person at it. A dry run gives the job's answer, and does not return. */
export function onBench<Result>(
  { bench: choice, seed, dryRun = false }: BenchInput,
  context: Context,
  { frequencyHz, ...virtual }: BenchUse,
  job: (bench: AccessedBench) => Promise<Result>,
): Promise<Result> {
  const { signal, warn, ask, watch } = context;
  const design = typeof virtual.underTest === 'object' ? virtual.underTest : undefined;
  return withChosenBench(choice, { seed, ...virtual }, async (bench) => {
    for (const warning of design ? bandWarnings(bench, design.frequencyHz) : []) warn(warning);
    if (dryRun)
      return (await import('./dry-run.js')).dryRun(bench, frequencyHz ?? design?.frequencyHz, context, job);
    return job({ ...bench, access: { signal, warn, prompt: ask, watch } });
  });
}

export interface Ran<Result> {
  readonly value: Result;
  readonly folder: string;
  readonly record: RunRecord;
  /** Where its report belongs. */
  readonly page: string;
}

/** The same, for a procedure that keeps a run. If that fails or is stopped, the caller is told how to go on. */
export async function inRun<Result>(
  input: BenchInput & Input<typeof runInput>,
  context: Context,
  use: BenchUse,
  job: (bench: AccessedBench, run: RunOptions) => Promise<Result>,
): Promise<Ran<Result>> {
  const { bench, seed = 1, dryRun, resume, acceptDrift } = input;
  const { origin, signal, verbose } = context;
  const folder = dryRun
    ? await mkdtemp(join(tmpdir(), 'beambench-dry-'))
    : (resume ?? input.out ?? newRunFolder(context));
  const seeds = typeof bench.value === 'string' ? { [bench.name]: seed } : {};
  const run = { ...origin, folder, resume: resume !== undefined, acceptDrift, seeds, signal, verbose };
  const before = readingsIn(folder);
  try {
    const value = await onBench(input, context, use, (accessed) => job(accessed, run));
    return { value, folder, record: await readRecord(folder), page: join(folder, 'report.html') };
  } catch (error) {
    const taken = readingsIn(folder);
    const isRefusal = (error as Error).name === 'InputError' && taken === before;
    if (taken > 0 && !isRefusal && origin.arguments) {
      const kept = `${counted(taken, 'reading')} taken so far ${taken === 1 ? 'is' : 'are'} kept in ${folder}`;
      context.warn(`${kept}; to go on: beambench ${origin.command} --resume ${shellWord(folder)}`);
    }
    throw error;
  } finally {
    if (dryRun) await rm(folder, { recursive: true, force: true });
  }
}

/** A folder that does not exist yet, named for the time (UTC) and the job. */
export function newRunFolder({
  runs,
  origin,
}: Pick<Context, 'runs'> & { origin: { command: string } }): string {
  const time = new Date().toISOString().slice(0, 19).replace('T', '_').replaceAll(':', '');
  const base = join(runs, `${time}_${origin.command}`);
  let folder = base;
  for (let n = 2; existsSync(folder); n++) folder = `${base}-${n}`;
  return folder;
}

function readingsIn(folder: string): number {
  const path = join(folder, 'readings.jsonl');
  const content = existsSync(path) ? readFileSync(path) : Buffer.alloc(0);
  let lines = 0;
  for (let at = content.indexOf('\n'); at >= 0; at = content.indexOf('\n', at + 1)) lines++;
  return lines;
}

function shellWord(text: string): string {
  return /^[\w./:\\-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}
