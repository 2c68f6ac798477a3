import { highest, lowest, sum } from '@beambench/kernel';
import type { Result } from '../timing.js';
import { LUMPED_KINDS, type LumpedKind } from '../tuning/lumped-antennas.js';
import {
  lumpedSubject,
  reachableTargets,
  tableTrial,
  THESIS_ANTENNAS,
  thesisSubject,
  tuneTrial,
  type TuneTrial,
} from '../tuning/trials.js';

/** The algorithms were developed on lower seeds. */
const seeds = (count: number): number[] => Array.from({ length: count }, (_, i) => 101 + i);
const percent = <Item>(items: readonly Item[], holds: (item: Item) => boolean): number =>
  (100 * items.filter(holds).length) / items.length;

function figuresOf(name: string, trials: readonly TuneTrial[], mostSweeps: number): Record<string, number> {
  const missesMhz = trials.map(({ missHz }) => missHz / 1e6).sort((a, b) => a - b);
  return {
    [`${name} met %`]: percent(
      trials,
      ({ missHz, sweeps, isTuned }) => isTuned && missHz <= 2e6 && sweeps <= mostSweeps,
    ),
    [`${name} median MHz`]: missesMhz[missesMhz.length >> 1],
    [`${name} worst MHz`]: highest(missesMhz),
    [`${name} sweeps`]: sum(trials.map(({ sweeps }) => sweeps)) / trials.length,
  };
}

/** For 12 specimens of each virtual antenna: a table, and 10 pairs of targets, without the table and with it. */
export async function tuning(): Promise<Result> {
  const figures: Record<string, number> = {};
  for (const name of THESIS_ANTENNAS) {
    const [tables, blind, withTable]: [number[][], TuneTrial[], TuneTrial[]] = [[], [], []];
    for (const seed of seeds(12)) {
      const subject = thesisSubject(name, seed);
      const { table, missesHz } = await tableTrial(subject);
      tables.push(missesHz);
      for (const targetsHz of reachableTargets(subject, seed, 10)) {
        blind.push(await tuneTrial(subject, targetsHz));
        withTable.push(await tuneTrial(subject, targetsHz, table));
      }
    }
    const within = (missesHz: readonly number[]): number => percent(missesHz, (hz) => hz <= 3e6);
    Object.assign(figures, figuresOf(name, blind, 8), figuresOf(`${name} table`, withTable, 2), {
      [`${name} entries %`]: within(tables.flat()),
      [`${name} worst table %`]: lowest(tables.map(within)),
    });
  }
  return { ratios: {}, figures };
}

/** Two pairs of targets for each of 50 lumped antennas of each kind. */
export async function tuningLumped(): Promise<Result> {
  const figures: Record<string, number> = {};
  for (const kind of Object.keys(LUMPED_KINDS) as LumpedKind[]) {
    const trials: TuneTrial[] = [];
    for (const seed of seeds(50)) {
      const subject = lumpedSubject(kind, seed);
      for (const targetsHz of reachableTargets(subject, seed, 2))
        trials.push(await tuneTrial(subject, targetsHz));
    }
    Object.assign(figures, figuresOf(kind, trials, 8));
  }
  return { ratios: {}, figures };
}
