import { strict as assert } from 'node:assert';
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { arrayFactor } from '@beambench/kernel';
import { hemisphere, type PatternJob, relativeError, scattered, squareLattice } from '../pattern-jobs.js';
import { baselineMs, fastestMs, type Result } from '../timing.js';

/** About as long in all as the baseline's runs take. */
const RUNS = 100;
const TOLERANCE = 2e-5;

/** Nothing is planned ahead or kept between runs: each call starts from positions, weights and directions. */
async function againstNumpy(name: string, job: PatternJob): Promise<Result> {
  const numpyMs = baselineMs(name);
  const ms = await fastestMs(RUNS, () => arrayFactor(...job));
  const error = relativeError(job, arrayFactor(...job), 1);
  assert.ok(error < TOLERANCE, `${name} is off by ${error} of its peak`);
  return {
    ratios: { [name]: numpyMs / ms },
    figures: { [`${name}NumpyMs`]: numpyMs, [`${name}Ms`]: ms, [`${name}Error`]: error },
  };
}

/** 30 × 30 at half a wavelength, in 181 × 361 directions. */
export function lattice(): Promise<Result> {
  return againstNumpy('lattice', [...squareLattice(30), hemisphere(181, 361)]);
}

/** 1024 elements anywhere in a square of 16 wavelengths, in the same directions. */
export function irregular(): Promise<Result> {
  return againstNumpy('irregular', [...scattered(1024), hemisphere(181, 361)]);
}

/** 100,000 elements in 1,000,000 directions, beside a tenth of either. Each is one call in a new process. */
export function large(): Promise<Result> {
  const script = fileURLToPath(new URL('../pattern-once.ts', import.meta.url));
  const once = (elements: number, rows: number): Record<'ms' | 'megabytes' | 'error', number> => {
    const args = [...process.execArgv, script, String(elements), String(rows)];
    return JSON.parse(execFileSync(process.execPath, args, { encoding: 'utf8' })) as ReturnType<typeof once>;
  };
  const [whole, fewerElements, fewerDirections] = [
    once(100_000, 1000),
    once(10_000, 1000),
    once(100_000, 100),
  ];
  assert.ok(whole.error < TOLERANCE, `the large pattern is off by ${whole.error} of its peak`);
  const figures = {
    largeMs: whole.ms,
    largeMegabytes: whole.megabytes,
    largeError: whole.error,
    tenthOfElementsMs: fewerElements.ms,
    tenthOfElementsMegabytes: fewerElements.megabytes,
    tenthOfDirectionsMs: fewerDirections.ms,
    tenthOfDirectionsMegabytes: fewerDirections.megabytes,
  };
  return Promise.resolve({ ratios: {}, figures });
}
