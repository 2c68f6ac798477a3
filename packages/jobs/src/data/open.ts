// Opening whatever a user names, and taking from it the part that they ask for.
import {
  type DataFile,
  FORMATS,
  readData,
  readSweep,
  type Source,
  turntablePatterns,
} from '@beambench/formats';
import { InputError } from '@beambench/kernel';
import { z } from 'zod';
import { isGiven } from '../engine/check-input.js';
import { flagOf, group, option } from '../engine/fields.js';
import type { Input } from '../engine/job.js';
import type { Loaded } from '../inputs/loaded.js';
import { list, number, text } from '../inputs/values.js';

const MOST_LISTED = 8;

export const format = z.enum(FORMATS).optional();

/** A comma inside brackets, as in `dB(S(2,1))`, is part of a name. */
export const columns = list(text, /,(?![^[(]*[\])])/).optional();

/** What `open` needs to be told. */
export const openInput = {
  ...group('Reading', {
    format: option(format, 'if it is not recognised from the content', { value: 'NAME' }),
    columns: option(columns, "a table's columns, such as theta:deg,-,gain:dbi or frequency,s21:db", {
      value: 'NAMES',
    }),
    angleUnit: option(z.enum(['deg', 'rad']).optional(), 'for a table that does not say', { value: 'UNIT' }),
    levelUnit: option(z.enum(['db', 'field', 'power']).optional(), 'for a table that does not say', {
      value: 'UNIT',
    }),
    variable: option(
      z.enum(['angle', 'voltage', 'capacitance']).optional(),
      "what the number in a folder's file names is",
    ),
  }),
  ...group('Choosing', {
    parameter: option(text.optional(), 'which S-parameter, such as S21', { value: 'NAME' }),
    step: option(number.optional(), 'one network of a sweep, by its volts, picofarads or degrees'),
  }),
};

export type OpenOptions = Input<typeof openInput>;

export type Opened<Kind extends DataFile['kind'] = DataFile['kind']> = Extract<DataFile, { kind: Kind }> & {
  readonly path: string;
};

export const HOLDS: Record<DataFile['kind'], string> = {
  network: 'a network',
  sweep: 'a sweep of networks',
  pattern: 'a pattern',
  curves: 'plain curves',
};

/** A file, or a folder of Touchstone files. A sweep over angle is a pattern, unless one step of it is asked for. */
export function open({ name: path, value }: Loaded<Source | Source[]>, options: OpenOptions): Opened {
  const file: DataFile = Array.isArray(value)
    ? { kind: 'sweep', format: 'touchstone', sweep: readSweep(value, options), notes: [] }
    : readData(value, options);
  if (file.kind !== 'sweep') {
    // Not refused, since it may be meant for the other file of a comparison.
    const unused = options.step === undefined ? [] : ['it is not a sweep, so --step was not applied to it'];
    return { ...file, notes: [...file.notes, ...unused], path };
  }

  const { sweep, format, notes } = file;
  if (options.step !== undefined) {
    const wanted = options.step;
    const step = sweep.steps.find(({ value }) => Math.abs(value - wanted) <= 1e-9 * Math.abs(wanted));
    if (step) return { kind: 'network', network: step.network, format, notes, path };
    throw new InputError(
      `${path} has no step ${wanted}; it has ${listed(sweep.steps.map(({ value }) => value))}`,
    );
  }
  if (sweep.variable !== 'angle') return { ...file, path };
  return { kind: 'pattern', patterns: turntablePatterns(sweep, options.parameter), format, notes, path };
}

export function listed(items: readonly (string | number)[]): string {
  if (items.length <= MOST_LISTED) return items.join(', ');
  return `${items.slice(0, MOST_LISTED - 1).join(', ')} … ${items[items.length - 1]}`;
}

/** An option that would change nothing is refused, so that nobody believes it did. */
export function refuseUnused<Options extends object>(
  options: Options,
  keys: readonly (keyof Options & string)[],
  what: string,
): void {
  const key = keys.find((one) => isGiven(options[one]));
  if (key === undefined) return;
  throw new InputError(`--${flagOf(key)} does not apply to ${what}`);
}
