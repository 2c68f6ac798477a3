// The kinds of value that jobs take. Each reads what a person types ("7.9 GHz") and what a program has (7.9e9).
import { parseAngleDeg, parseDurationMs, parseFrequencyHz, parseNumber } from '@beambench/formats';
import { InputError, steps } from '@beambench/kernel';
import { z } from 'zod';
import { traitsOf, withTraits } from '../engine/fields.js';

type Scalar = string | number;
export type Kind<Value, Given = Scalar> = z.ZodType<Value, Given>;

const scalar = z.union([z.number(), z.string()], { error: 'give a number or text' });

/** A transform whose InputError is laid to the input that it was reading. */
export function reading<Given, Value>(
  read: (given: Given) => Value,
): (given: Given, context: z.RefinementCtx) => Value {
  return (given, context) => {
    try {
      return read(given);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      context.addIssue({ code: 'custom', message: error.message });
      return z.NEVER;
    }
  };
}

/** `value` stands for it in help. */
export function kind<Value>(value: string, read: (text: string) => Value): Kind<Value> {
  return withTraits(scalar.transform(reading((given) => read(String(given)))), { value });
}

export const flag = z.boolean().optional();
export const text = kind('TEXT', String);
export const number = kind('N', (given) => parseNumber(given));
export const decibels = kind('DB', (given) => parseNumber(given, 'dB'));
export const angle = kind('DEG', parseAngleDeg);
export const frequency = kind('F', parseFrequencyHz);
export const ohms = kind('OHMS', (given) => parseNumber(given, 'ohm', 'ohms', 'Ω'));

export function whole(least: number, most: number): Kind<number> {
  return kind('N', (given) => {
    const value = parseNumber(given);
    if (Number.isInteger(value) && value >= least && value <= most) return value;
    throw new InputError(`give a whole number from ${least} to ${most}`);
  });
}

export function positive(value: string, ...units: string[]): Kind<number> {
  return kind(value, (given) => parseNumber(given, ...units)).refine(
    (n) => n > 0,
    'give a number above zero',
  );
}

export const seed = whole(0, 2 ** 32 - 1).default(1);

/** `45`, `500ms` or `2min`. */
export const seconds = kind('S', (given) =>
  /[a-z]\s*$/i.test(given) ? parseDurationMs(given) / 1000 : parseNumber(given),
).refine((value) => value >= 0.001 && value <= 1e6, 'give from 0.001 to 1000000 seconds');

/** `95%` or `0.95`. */
export const share = kind(
  'SHARE',
  (given) => parseNumber(given, '%') / (given.includes('%') ? 100 : 1),
).refine((value) => value >= 0 && value <= 1, 'give a share from 0 to 1, or a percentage such as 95%');

type Several<Given> = Given | ArrayLike<Given>;

function several<Value, Given>(
  item: Kind<Value, Given>,
  split: (given: string) => unknown[],
): Kind<Value[], Several<Given>> {
  const itemsOf = (given: Several<Given>): unknown[] => {
    if (Array.isArray(given) || given instanceof Float64Array) return Array.from(given as ArrayLike<unknown>);
    return typeof given === 'string' ? split(given) : [given];
  };
  return z.preprocess(reading(itemsOf), z.array(item).min(1, 'give at least one'));
}

/** One or more, as a list or with commas between them. */
export function list<Value, Given>(
  item: Kind<Value, Given>,
  separator: string | RegExp = ',',
): Kind<Value[], Several<Given> | string> {
  const value = `${traitsOf(item).value ?? 'NAME'},...`;
  return withTraits(
    several(item, (given) => given.split(separator)),
    { value },
  );
}

/** One or more, as a list or by giving the flag again. */
export function repeated<Value, Given>(item: Kind<Value, Given>): Kind<Value[], Several<Given>> {
  return withTraits(
    several(item, (given) => [given]),
    { ...traitsOf(item), isRepeated: true },
  );
}

/** Or else `true`, which its flag gives when it stands alone. */
export function orTrue<Value, Given>(item: Kind<Value, Given>): Kind<Value | true, Given | boolean> {
  const either = z.union([z.literal(true), item], {
    error: (issue) => issue.errors.at(1)?.at(0)?.message,
  });
  return withTraits(either, { ...traitsOf(item), isValueOptional: true });
}

/** `0.45-0.7`, `0.45:0.7` or `17 to 26mm`. The second end's unit serves for both, if the first has none. */
function splitRange(given: string): string[] {
  const ends = given.trim().split(/\s*(?::|–|\.\.|\sto\s|(?<![eE]|^)-)\s*/);
  const [own, shared = ''] = ends.map((end) => /\p{L}*$/u.exec(end)?.[0] ?? '');
  return own ? ends : ends.with(0, ends[0] + shared);
}

/** Two ends, as a list or as text like `example`. */
export function ends<Value>(end: Kind<Value>, example: string): Kind<[Value, Value], Several<Scalar>> {
  const both = several(end, splitRange).refine(
    ({ length }) => length === 2,
    `give a range, such as ${example}`,
  );
  return withTraits(
    both.transform(([low, high]): [Value, Value] => [low, high]),
    { value: 'LOW:HIGH' },
  );
}

export function span(end: Kind<number>, example: string): Kind<[number, number], Several<Scalar>> {
  return ends(end, example).refine(
    ([low, high]) => low < high,
    `give the lower end and then the higher, like ${example}`,
  );
}

export const band = span(frequency, '0.7GHz:1.1GHz');

/** `0,6,12`, or `FROM:TO:STEP`, or both mixed. */
export function stepped(value: string, read: (text: string) => number): Kind<number[], Several<Scalar>> {
  const run = kind(value, (given) => {
    const values = given.split(':').map((part) => read(part));
    if (values.length === 1) return values;
    if (values.length !== 3) throw new InputError('give a list with commas, or FROM:TO:STEP');
    const [from, to, step] = values;
    return [...steps(from, to, (to < from ? -1 : 1) * Math.abs(step))];
  });
  return list(run).transform((runs) => runs.flat());
}

export const angles = stepped('DEG', parseAngleDeg);

const path = z.string({ error: 'give a path' }).min(1, 'give a path');

/** A file to write. The job's `outputs` say how. */
export const output = withTraits(path, { value: 'FILE', names: 'output' });

/** A folder to write into. */
export const folder = withTraits(path, { value: 'DIR', names: 'run' });
