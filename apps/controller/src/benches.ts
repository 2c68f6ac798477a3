import { existsSync } from 'node:fs';
import { join } from 'node:path';
import {
  type BeamTable,
  type Bench,
  type Calibration,
  readBeamTable,
  readBench,
  readCalibration,
  writeBench,
} from '@beambench/formats';
import { type ArrayDesign, InputError } from '@beambench/kernel';
import { bandWarnings, type BoardBeam } from '@beambench/procedures';
import { startVirtualBench } from '@beambench/virtual-bench';
import type { Command } from 'commander';
import { type AccessOptions, addAccessOptions, withAccess } from './commands/instruments/access.js';
import { readSource } from './files.js';
import { seed, virtualName } from './options.js';
import type { Session } from './session.js';

export interface BenchOptions extends AccessOptions {
  readonly bench: string;
  readonly seed: number;
  /** For a virtual bench: nothing takes time to move or settle. */
  readonly isInstant?: boolean;
  /** For a virtual bench: the length of its range. */
  readonly distanceM?: number;
}

export function addBenchOptions(command: Command): Command {
  return addAccessOptions(command)
    .requiredOption('--bench <BENCH>', 'a BENCH file, or virtual:array, :uncalibrated, :faulty or :ideal')
    .option('--seed <N>', "for a virtual bench's errors and noise", seed, 1);
}

export interface CalibrationOption {
  readonly calibration?: string;
}

export function addCalibrationOption(command: Command): Command {
  return command.option(
    '--calibration <FILE>',
    "undo the board's errors, as calibrate or diagnose wrote them",
  );
}

export async function calibrationFrom({ calibration }: CalibrationOption): Promise<Calibration | undefined> {
  return calibration === undefined ? undefined : readCalibration(await readSource(calibration));
}

export interface TableOption {
  readonly table?: string;
}

export function addTableOption(command: Command): Command {
  return command.option('--table <FILE>', 'take the beam from a beam table, as synthesize wrote it');
}

export async function tableFrom({ table }: TableOption): Promise<BeamTable | undefined> {
  return table === undefined ? undefined : readBeamTable(await readSource(table));
}

/** Reads a BENCH file, or starts a virtual bench around `design` for as long as the job runs. A job that drives the bench passes `session`. */
export async function withBench<Result>(
  options: BenchOptions,
  design: ArrayDesign,
  job: (bench: Bench, seeds: Record<string, number>) => Promise<Result>,
  session?: Session,
): Promise<Result> {
  if (options.dryRun && !session) throw new InputError('this command has no dry run');
  const run: typeof job = (bench, seeds) => {
    if (!session) return job(bench, seeds);
    for (const warning of bandWarnings(bench, design.frequencyHz)) session.warn(warning);
    return withAccess(bench, options, session, (accessed) => job(accessed, seeds));
  };
  const name = virtualName(options.bench);
  if (name === undefined) return run(readBench(await readSource(options.bench)), {});

  const virtual = await startVirtualBench(design, {
    name,
    seed: options.seed,
    isInstant: options.isInstant,
    distanceM: options.distanceM,
  });
  try {
    const bench = readBench({ name: options.bench, content: writeBench(virtual.benchFile) });
    return await run(bench, { [options.bench]: options.seed });
  } finally {
    await virtual.close();
  }
}

/** A folder under `runs` that does not exist yet, named for the time (UTC) and the command. */
export function newRunFolder(command: string, runs = 'runs'): string {
  const base = join(
    runs,
    `${new Date().toISOString().slice(0, 19).replace('T', '_').replaceAll(':', '')}_${command}`,
  );
  let folder = base;
  for (let n = 2; existsSync(folder); n++) folder = `${base}-${n}`;
  return folder;
}

/** Names the channels that the board cannot set as the beam needs. */
export function warnOfSaturation(
  session: Session,
  { saturated, outOfReach, dead, stuck = [] }: BoardBeam,
): void {
  const troubles = [
    ['the taper needs more attenuation than the board has', saturated],
    ["the beam needs a phase that is out of the shifter's reach", outOfReach],
    ['the calibration found no signal to correct', dead],
  ] as const;
  for (const [trouble, channels] of troubles) {
    if (channels.length > 0) session.warn(`${trouble} on ${channelList(channels)} (counted from 1)`);
  }
  for (const { channel, name } of stuck)
    session.warn(
      `the ${name} of ${channelList([channel])} is stuck, so it gets the nearest state that is left`,
    );
}

/** From indices to the numbers that people use. */
export function channelList(channels: readonly number[]): string {
  return `channel${channels.length === 1 ? '' : 's'} ${channels.map((channel) => channel + 1).join(', ')}`;
}
