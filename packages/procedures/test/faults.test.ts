import { expect, it } from 'vitest';
import { FAULTS, faultTrial } from '../../../tools/bench/faults/trial.js';

// Every job has five or six of these, and every kind of fault is planned for three or four.
const SEEDS = Array.from({ length: 27 }, (_, seed) => seed);

it('finishes every faulty run with the right readings, through clear errors and within all limits', async () => {
  const trials = [];
  for (let first = 0; first < SEEDS.length; first += 3) {
    const some = SEEDS.slice(first, first + 3);
    trials.push(...(await Promise.all(some.map((seed) => faultTrial(seed, FAULTS[seed % FAULTS.length])))));
  }
  expect(trials.flatMap(({ breaches }, seed) => breaches.map((breach) => `seed ${seed}: ${breach}`))).toEqual(
    [],
  );
  const struck = trials.flatMap((trial) => trial.struck.map((strike) => strike.split(': ')[1]));
  expect(new Set(struck)).toEqual(new Set(FAULTS));
  expect(trials.filter(({ reconnections }) => reconnections > 0).length).toBeGreaterThan(SEEDS.length / 3);
  expect(trials.filter(({ errors }) => errors.length === 0).length).toBeGreaterThan(0.8 * SEEDS.length);
}, 300_000);
