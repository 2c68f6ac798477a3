import { InputError } from './errors.js';

const MOST_STEPS = 1_000_001;

export function sum(values: Iterable<number>): number {
  let total = 0;
  for (const value of values) total += value;
  return total;
}

/** Unlike `Math.max(...values)`, good for any length. */
export function highest(values: Iterable<number>): number {
  let most = -Infinity;
  for (const value of values) if (value > most) most = value;
  return most;
}

export function lowest(values: Iterable<number>): number {
  let least = Infinity;
  for (const value of values) if (value < least) least = value;
  return least;
}

/** From `first` to `last`, which is included when a step lands on it. Decimal steps give decimal values. */
export function steps(first: number, last: number, step: number): Float64Array {
  const length = Math.floor((last - first) / step + 1e-9) + 1;
  if (!(length >= 1 && length <= MOST_STEPS)) {
    throw new InputError(`${first} to ${last} in steps of ${step} must give from 1 to ${MOST_STEPS} values`);
  }
  return Float64Array.from({ length }, (_, i) => Math.round((first + i * step) * 1e9) / 1e9 + 0);
}

const GOLDEN = (Math.sqrt(5) - 1) / 2;

/** The top of a function that has one between `from` and `to`, by golden section. */
export function maximise(f: (x: number) => number, from: number, to: number): { at: number; value: number } {
  let [a, b] = [from, to];
  let at = a + GOLDEN * (b - a);
  let value = f(at);
  for (let i = 0; i < 32; i++) {
    const trial = b + GOLDEN * (a - b);
    const trialValue = f(trial);
    if (trialValue > value) [b, at, value] = [at, trial, trialValue];
    else [a, b] = [b, trial];
  }
  for (const end of [from, to]) {
    const endValue = f(end);
    if (endValue > value) [at, value] = [end, endValue];
  }
  return { at, value };
}
