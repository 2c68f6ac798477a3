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
import { WIRE_KINDS, type WireKind, wireSubject } from '../tuning/wire-antennas.js';
import {
  type Claim,
  TOLERANCE_HZ,
  type Verdict,
  wireTableClaims,
  wireVerdicts,
} from '../tuning/wire-trials.js';

/** The algorithms were developed on lower seeds. SEEDS in the environment gives another count. */
const seeds = (count: number): number[] =>
  Array.from({ length: Number(process.env.SEEDS ?? count) }, (_, i) => 101 + i);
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

/** Three targets for each of 20 wire antennas of each kind, and a table for every fourth. It needs nec2c. */
export async function tuningWire(): Promise<Result> {
  const figures: Record<string, number> = {};
  const isCovered = ({ errorHz, sigmaHz }: Claim): boolean => errorHz <= 2 * sigmaHz;
  for (const kind of Object.keys(WIRE_KINDS) as WireKind[]) {
    const [verdicts, entries]: [Verdict[], Claim[]] = [[], []];
    for (const seed of seeds(20)) {
      const subject = wireSubject(kind, seed);
      verdicts.push(...(await wireVerdicts(subject, seed)));
      if (seed % 4 === 0) entries.push(...(await wireTableClaims(subject)));
    }
    const tuned = verdicts.filter(({ status }) => status === 'tuned');
    Object.assign(figures, {
      [`${kind} targets`]: verdicts.length,
      [`${kind} tuned`]: tuned.length,
      [`${kind} wrongly`]: tuned.filter(({ missHz }) => missHz > TOLERANCE_HZ).length,
      [`${kind} worst MHz`]: highest(tuned.map(({ missHz }) => missHz / 1e6)),
      [`${kind} uncertain`]: verdicts.filter(({ status }) => status === 'uncertain').length,
      [`${kind} in 2σ %`]: percent(
        verdicts.filter(({ status }) => status !== 'unseen'),
        isCovered,
      ),
      [`${kind} table in 2σ %`]: percent(entries, isCovered),
      [`${kind} sweeps`]: sum(verdicts.map(({ sweeps }) => sweeps)) / verdicts.length,
    });
  }
  return { ratios: {}, figures };
}
