// Readers for option values. commander puts the option's name before their complaints.
import { parseAngleDeg, parseFrequencyHz, parseNumber } from '@beambench/formats';
import { InputError, steps } from '@beambench/kernel';
import { InvalidArgumentError } from 'commander';

export function optionReader<Value>(read: (text: string) => Value): (text: string) => Value {
  return (text) => {
    try {
      return read(text);
    } catch (error) {
      throw error instanceof InputError ? new InvalidArgumentError(`${error.message}.`) : error;
    }
  };
}

export const number = optionReader((text) => parseNumber(text));
export const decibels = optionReader((text) => parseNumber(text, 'dB'));
export const angle = optionReader(parseAngleDeg);
export const frequency = optionReader(parseFrequencyHz);

export function whole(least: number, most: number): (text: string) => number {
  return optionReader((text) => {
    const value = parseNumber(text);
    if (Number.isInteger(value) && value >= least && value <= most) return value;
    throw new InputError(`Give a whole number from ${least} to ${most}`);
  });
}

export const seed = whole(0, 2 ** 32 - 1);

/** `0,6,12`, or `FROM:TO:STEP`, or both mixed. */
export const angles = optionReader((text) =>
  text.split(',').flatMap((part) => {
    const values = part.split(':').map(parseAngleDeg);
    if (values.length === 1) return values;
    if (values.length !== 3) throw new InputError('Give angles like 0,6,12 or FROM:TO:STEP');
    const [from, to, step] = values;
    return [...steps(from, to, (to < from ? -1 : 1) * Math.abs(step))];
  }),
);
