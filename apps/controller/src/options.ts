// Readers for option values. commander puts the option's name before their complaints.
import {
  parseAngleDeg,
  parseDurationMs,
  parseFrequencyHz,
  parseLengthM,
  parseNumber,
} from '@beambench/formats';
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
/** In metres, from `7.5m`, `750cm` or `25ft`. */
export const length = optionReader(parseLengthM);

export function whole(least: number, most: number): (text: string) => number {
  return optionReader((text) => {
    const value = parseNumber(text);
    if (Number.isInteger(value) && value >= least && value <= most) return value;
    throw new InputError(`Give a whole number from ${least} to ${most}`);
  });
}

export function positive(...units: string[]): (text: string) => number {
  return optionReader((text) => {
    const value = parseNumber(text, ...units);
    if (value > 0) return value;
    throw new InputError('Give a number above zero');
  });
}

/** For an option that may be given again. */
export function repeated<Value>(read: (text: string) => Value): (text: string, before?: Value[]) => Value[] {
  return (text, before = []) => [...before, read(text)];
}

/** `45`, `500ms` or `2min`. */
export const seconds = optionReader((text) => {
  const value = /[a-z]\s*$/i.test(text) ? parseDurationMs(text) / 1000 : parseNumber(text);
  if (!(value >= 0.001 && value <= 1e6)) throw new InputError('Give from 0.001 to 1000000 seconds');
  return value;
});

/** `0.45-0.7`, `0.45:0.7` or `17 to 26mm`. The second end's unit serves for both, if the first has none. */
export function splitRange(text: string, example: string): [string, string] {
  const ends = text.trim().split(/\s*(?::|–|\.\.|\sto\s|(?<![eE]|^)-)\s*/);
  if (ends.length !== 2) throw new InputError(`Give a range, such as ${example}`);
  const [own, shared] = ends.map((end) => /\p{L}*$/u.exec(end)?.[0] ?? '');
  return [own ? ends[0] : ends[0] + shared, ends[1]];
}

export function span(read: (text: string) => number, example: string): (text: string) => [number, number] {
  return optionReader((text) => {
    const [low, high] = splitRange(text, example).map(read);
    if (low < high) return [low, high];
    throw new InputError(`Give the lower end and then the higher, like ${example}`);
  });
}

export const band = span(parseFrequencyHz, '0.7GHz:1.1GHz');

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

/** The NAME of `--bench virtual:NAME`. */
export function virtualName(bench: string): string | undefined {
  return /^virtual:(.*)$/.exec(bench)?.[1];
}
