// The tuner and the table against hidden truths, without the wire, so that many seeds are cheap.
import { readFileSync } from 'node:fs';
import {
  buildTable,
  fitSurface,
  type Probe,
  samplesOf,
  seekTargets,
  surveyAdaptively,
} from '@beambench/analysis';
import { readAntenna } from '@beambench/formats';
import { highest, seededRandom, steps } from '@beambench/kernel';
import type { TuningChannel } from '@beambench/rf';
import { buildSpecimen } from '@beambench/virtual-bench';

export const ANTENNAS = ['dual-feed', 'contiguous', 'dual-band'];

export interface Trial {
  /** The worse of the two resonances, against the truth. */
  readonly missHz: number;
  readonly sweeps: number;
}

export interface Trials {
  /** For each entry that the table calls reachable. */
  readonly entryMissesHz: number[];
  readonly blind: Trial[];
  readonly withTable: Trial[];
}

/** Builds one specimen's 16 × 16 table from 40 sweeps, and tunes it to random reachable targets. */
export async function runTrials(name: string, seed: number, targets: number): Promise<Trials> {
  const { antenna } = readAntenna({ name, content: readFileSync(`examples/antennas/${name}.yaml`) });
  const specimen = buildSpecimen(antenna, seed);
  const channels = antenna.arms.map((arm, k): TuningChannel => ({
    ...arm,
    parameter: antenna.feed === 'dual' && k === 1 ? 'S22' : 'S11',
    limits: [0, 15],
  }));
  const frequenciesHz = steps(0.6e9, 2.4e9, 2.25e6);
  const parameters = [...new Set(channels.map(({ parameter }) => parameter))];
  const probe: Probe = (wanted) => {
    const settings = wanted.map((volts) => Number(volts.toFixed(3)));
    const traces = parameters.map((one) => [one, specimen.measure(one, frequenciesHz, settings)] as const);
    return Promise.resolve({ settings, frequenciesHz, traces: Object.fromEntries(traces) });
  };
  const missHz = (volts: readonly number[], targetsHz: readonly number[]): number =>
    highest(specimen.resonancesHz(volts).map((hz, k) => Math.abs(hz - targetsHz[k])));

  const table = buildTable(channels, samplesOf(channels, await surveyAdaptively(channels, 40, probe)), 16);
  const reachable = table.entries.filter((entry) => entry.reachable);
  const trials: Trials = {
    entryMissesHz: reachable.map(({ settings, targetsHz }) => missHz(settings, targetsHz)),
    blind: [],
    withTable: [],
  };
  const [random, known] = [seededRandom(seed), fitSurface(channels, table.samples)];
  for (let i = 0; i < targets; i++) {
    // Squaring spreads the targets about evenly in frequency.
    const targetsHz = specimen.resonancesHz(channels.map(() => 15 * random.uniform() ** 2));
    // Two arms that share one dip do not have two resonances to aim at.
    if (targetsHz[1] - targetsHz[0] < 1e6) continue;
    for (const list of [trials.blind, trials.withTable]) {
      const goal = {
        targetsHz,
        toleranceHz: 2e6,
        mostSweeps: 20,
        known: list === trials.blind ? undefined : known,
      };
      const { best, samples } = await seekTargets(channels, goal, probe);
      list.push({ missHz: missHz(best.settings, targetsHz), sweeps: samples.length });
    }
  }
  return trials;
}
