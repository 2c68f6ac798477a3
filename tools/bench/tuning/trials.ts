// The tuner and the table against ground truths, without the wire, so that many seeds are cheap.
import { readFileSync } from 'node:fs';
import {
  buildTable,
  fitSurface,
  type Probe,
  samplesOf,
  seekTargets,
  type Surface,
  surveyAdaptively,
  tableEntryFor,
} from '@beambench/analysis';
import { readAntenna } from '@beambench/formats';
import { highest, seededRandom, steps } from '@beambench/kernel';
import type { BiasTable, TuningChannel } from '@beambench/rf';
import { buildSpecimen, type Specimen } from '@beambench/virtual-bench';
import { lumpedAntenna, type LumpedKind } from './lumped-antennas.js';

export const THESIS_ANTENNAS = ['dual-feed', 'contiguous', 'dual-band'];

const LIMITS = [0, 15] as const;
const FREQUENCIES_HZ = steps(0.6e9, 2.4e9, 2.25e6);

/** An antenna, and all that the tuner is told of it. */
export interface Subject {
  readonly specimen: Specimen;
  readonly channels: readonly TuningChannel[];
  /** Default 0.6 to 2.4 GHz. */
  readonly frequenciesHz?: Float64Array;
}

export function thesisSubject(name: string, seed: number): Subject {
  const content = readFileSync(new URL(`../../../examples/antennas/${name}.yaml`, import.meta.url));
  const { antenna } = readAntenna({ name, content });
  const channels = antenna.arms.map((arm, k) => ({
    name: arm.name,
    bandHz: arm.bandHz,
    parameter: antenna.feed === 'dual' && k === 1 ? 'S22' : 'S11',
    limits: LIMITS,
  }));
  return { specimen: buildSpecimen(antenna, seed), channels };
}

export function lumpedSubject(kind: LumpedKind, seed: number): Subject {
  const channels: TuningChannel[] = [
    { name: 'low', parameter: 'S11', bandHz: [0.7e9, 1.1e9], limits: LIMITS },
    { name: 'high', parameter: 'S11', bandHz: [1.6e9, 2.3e9], limits: LIMITS },
  ];
  return { specimen: lumpedAntenna(kind, seed), channels };
}

/** Sets millivolts, as a bench supply does. `hand` says how near one is at each sweep. */
export function probeOf(
  { specimen, channels, frequenciesHz = FREQUENCIES_HZ }: Subject,
  hand: () => number = () => 0,
): Probe {
  const parameters = [...new Set(channels.map(({ parameter }) => parameter))];
  return (wanted) => {
    const [settings, near] = [wanted.map((volts) => Number(volts.toFixed(3))), hand()];
    if (!settings.every((volts) => volts >= LIMITS[0] && volts <= LIMITS[1]))
      throw new Error(`${settings.join(', ')} V passes a limit`);
    const traces = parameters.map(
      (one) => [one, specimen.measure(one, frequenciesHz, settings, near)] as const,
    );
    return Promise.resolve({ settings, frequenciesHz, traces: Object.fromEntries(traces) });
  };
}

/** Of the worse resonance, against the truth. */
function missHz({ specimen }: Subject, volts: readonly number[], targetsHz: readonly number[]): number {
  return highest(specimen.resonancesHz(volts).map((hz, k) => Math.abs(hz - targetsHz[k])));
}

/** Whether any voltages give these targets. The search corrects the surface's guess by the truth. */
function isTrulyReachable(subject: Subject, surface: Surface, targetsHz: readonly number[]): boolean {
  let askedHz = targetsHz;
  for (let round = 0; round < 5; round++) {
    const gotHz = subject.specimen.resonancesHz(tableEntryFor(surface, askedHz).settings);
    if (gotHz.every((hz, k) => Math.abs(hz - targetsHz[k]) < 0.2e6)) return true;
    askedHz = askedHz.map((hz, k) => hz + targetsHz[k] - gotHz[k]);
  }
  return false;
}

/** A 16 × 16 table from 40 sweeps, and the miss of each entry that it calls reachable, or that truly is. */
export async function tableTrial(subject: Subject): Promise<{ table: BiasTable; missesHz: number[] }> {
  const { channels } = subject;
  const sweeps = await surveyAdaptively(channels, 40, probeOf(subject));
  const table = buildTable(channels, samplesOf(channels, sweeps), 16);
  const surface = fitSurface(channels, table.samples);
  const missesHz = table.entries
    .filter(({ reachable, targetsHz }) => reachable || isTrulyReachable(subject, surface, targetsHz))
    .map(({ settings, targetsHz }) => missHz(subject, settings, targetsHz));
  return { table, missesHz };
}

/** Pairs that the antenna truly reaches. Squaring the bias spreads them about evenly in frequency. */
export function reachableTargets({ specimen, channels }: Subject, seed: number, count: number): number[][] {
  const random = seededRandom(seed);
  const targets: number[][] = [];
  while (targets.length < count) {
    const [lowHz, highHz] = specimen.resonancesHz(channels.map(() => LIMITS[1] * random.uniform() ** 2));
    // Two arms that share one dip do not have two resonances to aim at.
    if (highHz - lowHz > 1e6) targets.push([lowHz, highHz]);
  }
  return targets;
}

export interface TuneTrial {
  readonly missHz: number;
  readonly sweeps: number;
  /** By the tuner's own account. */
  readonly isTuned: boolean;
}

export async function tuneTrial(
  subject: Subject,
  targetsHz: readonly number[],
  table?: BiasTable,
): Promise<TuneTrial> {
  const known = table && fitSurface(subject.channels, table.samples);
  const goal = { targetsHz, toleranceHz: 2e6, mostSweeps: 20, known };
  const { best, samples, statuses } = await seekTargets(subject.channels, goal, probeOf(subject));
  return {
    missHz: missHz(subject, best.settings, targetsHz),
    sweeps: samples.length,
    isTuned: statuses.every((status) => status === 'tuned'),
  };
}
