import { expect, it } from 'vitest';
import { wireSubject } from '../../../tools/bench/tuning/wire-antennas.js';
import { TOLERANCE_HZ, wireVerdicts } from '../../../tools/bench/tuning/wire-trials.js';

it.each([
  ['parasitic', 19],
  ['echo', 20],
  ['both', 19],
])('calls a wire antenna from nec2c (%s, %d) tuned only when it is', async (kind, seed) => {
  const verdicts = await wireVerdicts(wireSubject(kind, seed), seed);
  const tuned = verdicts.filter(({ status }) => status === 'tuned');
  expect(tuned.length).toBeGreaterThan(0);
  expect(tuned.filter(({ missHz }) => missHz > TOLERANCE_HZ)).toEqual([]);
  expect(verdicts.filter(({ errorHz, sigmaHz }) => errorHz > 3 * sigmaHz)).toEqual([]);
});
