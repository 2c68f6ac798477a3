// What the tuning commands read: option values, antennas and benches.
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import {
  type AntennaFile,
  type Bench,
  parseNumber,
  readAntenna,
  readBench,
  writeBench,
} from '@beambench/formats';
import { InputError } from '@beambench/kernel';
import { type Carriers, lteBand } from '@beambench/rf';
import type { VirtualAntenna } from '@beambench/virtual-bench';
import { type Command, Option } from 'commander';
import { readSource } from '../../files.js';
import { frequency, optionReader, seed, virtualName } from '../../options.js';
import type { Session } from '../../session.js';
import { type AccessOptions, addAccessOptions, withAccess } from '../instruments/access.js';

/** The fitted models in `examples/antennas`, which are also the designs of the virtual antennas. */
export const THESIS_ANTENNAS = ['dual-feed', 'contiguous', 'dual-band'];
/** After `virtual:NAME`, it makes a hand come and go with this period. */
const HAND = { suffix: '+hand', periodMs: 10_000 };

/** A thesis antenna's name stands for its file. */
export function antennaPath(name: string): string {
  if (!THESIS_ANTENNAS.includes(name)) return name;
  const root = dirname(createRequire(import.meta.url).resolve('beambench/package.json'));
  return join(root, 'examples', 'antennas', `${name}.yaml`);
}

export async function loadAntenna(name: string): Promise<AntennaFile> {
  return readAntenna(await readSource(antennaPath(name)));
}

/** Whether what follows `virtual:` is a thesis antenna or an ANTENNA file. */
export function isVirtualAntenna(name: string): boolean {
  const design = name.replace(HAND.suffix, '');
  return THESIS_ANTENNAS.includes(design) || /\.(ya?ml|json)$/i.test(design);
}

export async function startNamedAntenna(
  name: string,
  options: { seed: number; firstPort?: number },
): Promise<VirtualAntenna> {
  if (!isVirtualAntenna(name)) {
    throw new InputError(
      `there is no virtual antenna "${name}"; there are ${THESIS_ANTENNAS.join(', ')}, or give an ANTENNA file`,
    );
  }
  const { antenna } = await loadAntenna(name.replace(HAND.suffix, ''));
  const { startVirtualAntenna } = await import('@beambench/virtual-bench');
  const startMs = performance.now();
  const hand = (): number => Math.sin((Math.PI * (performance.now() - startMs)) / HAND.periodMs) ** 2;
  return startVirtualAntenna(antenna, { ...options, hand: name.includes(HAND.suffix) ? hand : undefined });
}

export interface AntennaBenchOptions extends AccessOptions {
  readonly bench: string;
  readonly seed: number;
}

export function addAntennaBenchOptions(command: Command, isRequired: boolean): Command {
  const names = THESIS_ANTENNAS.map((name) => `virtual:${name}`).join(', ');
  command
    .addOption(new Option('--bench <BENCH>', `a BENCH file, or ${names}`).makeOptionMandatory(isRequired))
    .option('--seed <N>', "for a virtual antenna's errors and noise", seed, 1);
  return addAccessOptions(command);
}

/** Reads a BENCH file, or starts a virtual antenna for as long as the job runs. */
export async function withAntennaBench<Result>(
  options: AntennaBenchOptions,
  session: Session,
  job: (bench: Bench, seeds: Record<string, number>) => Promise<Result>,
): Promise<Result> {
  const name = virtualName(options.bench);
  const virtual = name === undefined ? undefined : await startNamedAntenna(name, options);
  try {
    const source = virtual
      ? { name: options.bench, content: writeBench(virtual.benchFile) }
      : await readSource(options.bench);
    const seeds = virtual ? { [options.bench]: options.seed } : {};
    return await withAccess(readBench(source), options, session, (bench) => job(bench, seeds));
  } finally {
    await virtual?.close();
  }
}

/** `5`, `5+17`, `B5+B17` or `band 5 + band 17`. */
export const carriers = optionReader((text): Carriers => {
  const bands = text.split('+').map((part) => Number(/^\s*(?:b|band)?\s*(\d+)\s*$/i.exec(part)?.[1]));
  if (bands.length > 2 || bands.some(Number.isNaN))
    throw new InputError('Give an LTE band or a pair, like 5 or 5+1');
  bands.forEach(lteBand);
  return bands;
});

export interface CarrierOptions {
  readonly width: number;
  readonly match: number;
}

export function addCarrierOptions(command: Command): Command {
  const level = optionReader((text) => -Math.abs(parseNumber(text, 'dB')));
  return command
    .addOption(new Option('--width <F>', 'of an LTE channel').argParser(frequency).default(10e6, '10MHz'))
    .option('--match <DB>', 'the worst match that covers an LTE channel', level, -6);
}

export const mhz = (hz: number | undefined, decimals = 1): string =>
  hz === undefined ? '-' : `${(Number((hz / 1e6).toFixed(decimals)) + 0).toFixed(decimals)} MHz`;
