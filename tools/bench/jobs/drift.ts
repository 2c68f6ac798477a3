import { strict as assert } from 'node:assert';
import { InstrumentError } from '@beambench/instruments';
import { highest, seededRandom, sum } from '@beambench/kernel';
import { readRun } from '@beambench/procedures';
import { errorOf, type Job, JOBS } from '../drift-trials.js';
import type { Result } from '../timing.js';
import { type Change, onUnsteadyBench } from '../unsteady-bench.js';

const SEEDS = { steady: 100, changing: 20 };
/** Relative to the beam. */
const NOISES_DB = [-55, -45, -40, -30];

/** Steady benches, with noise, a turntable with play, and a receiver whose phase jitters. Any alarm fails the job. */
export async function steadyBenches(): Promise<Result> {
  const figures: Record<string, number> = {};
  for (const [name, job] of Object.entries<Job>(JOBS)) {
    const extra: number[] = [];
    for (let seed = 1; seed <= SEEDS.steady; seed++) {
      const conditions = { seed, noiseDb: NOISES_DB[seed % NOISES_DB.length], playDeg: 0.02, jitterDeg: 0.3 };
      await onUnsteadyBench(conditions, async (unsteady) => {
        await job(unsteady);
        assert.deepEqual(unsteady.warnings, [], `${name}, seed ${seed}`);
        extra.push(unsteady.sweeps() / (await readRun(unsteady.folder)).readings.length - 1);
      });
    }
    figures[`${name}MeanExtraSweeps`] = sum(extra) / extra.length;
    figures[`${name}MostExtraSweeps`] = highest(extra);
  }
  return { ratios: {}, figures };
}

/** `share` is how far the run has gone, and `at` where the change comes. */
const CHANGES: Record<string, (share: number, at: number, seed: number) => Change> = {
  Drift: (share) => ({ phaseDeg: 30 * share, gainDb: -0.5 * share }),
  Jump: (share, at) => (share > at ? { phaseDeg: 40, gainDb: -1 } : {}),
  Death: (share, at, seed) => (share > at ? { dead: seed % 12 } : {}),
};

/** For each job and change: how many runs were stopped, and the worst error of the others against a steady bench. */
export async function unsteadyBenches(): Promise<Result> {
  const figures: Record<string, number> = {};
  for (const [name, job] of Object.entries<Job>(JOBS)) {
    for (let seed = 1; seed <= SEEDS.changing; seed++) {
      const [right, sweeps] = await onUnsteadyBench(
        { seed },
        async (steady) => [await job(steady), steady.sweeps()] as const,
      );
      const at = 0.1 + 0.8 * seededRandom(seed).uniform();
      for (const [kind, change] of Object.entries(CHANGES)) {
        const [stopped, worst] = [`${name}${kind}Stopped`, `${name}${kind}WorstDb`];
        if (!(stopped in figures)) figures[stopped] = 0;
        try {
          const found = await onUnsteadyBench(
            { seed, changeAt: (sweep) => change(sweep / sweeps, at, seed) },
            job,
          );
          figures[worst] = Math.max(
            errorOf(found, right).errorDb,
            worst in figures ? figures[worst] : -Infinity,
          );
        } catch (error) {
          if (!(error instanceof InstrumentError)) throw error;
          figures[stopped]++;
        }
      }
    }
  }
  return { ratios: {}, figures };
}
