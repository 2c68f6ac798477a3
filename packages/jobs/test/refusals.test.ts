import { compare, measure, steer } from '@beambench/jobs';
import { expect, it } from 'vitest';
import { UNIFORM_16 as array } from './uniform-array.js';

it('names the input that an unusable object was given for', async () => {
  const beam = { array, bench: 'virtual:ideal', scanDeg: 0 };
  await expect(steer({ ...beam, calibration: { sllDb: -15 } })).rejects.toThrow(/^calibration: /);
  await expect(steer({ ...beam, table: { version: 1 } })).rejects.toThrow(/^table: /);
  await expect(compare({ measured: 'absent.csv', simulated: array })).rejects.toThrow(/^cannot read absent/);
});

it('says what resume takes, before it asks for the inputs that the run holds', async () => {
  await expect(measure({ resume: { run: 'first' } })).rejects.toThrow(/^resume: /);
});
