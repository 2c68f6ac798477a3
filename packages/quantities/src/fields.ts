// The values that our YAML and JSON files are made of, read as people type them.
import { InputError } from '@beambench/kernel';
import { z } from 'zod';
import { parseAngleDeg, parseDurationMs, parseFrequencyHz, parseLengthM, parseNumber } from './parse.js';

/** Runs code that may refuse its input, and turns the refusal into an issue at `path`. */
export function attempt<T>(context: z.RefinementCtx, path: PropertyKey[], compute: () => T): T {
  try {
    return compute();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    context.addIssue({ code: 'custom', message: error.message, path });
    return z.NEVER;
  }
}

export const scalar = z.union([z.number(), z.string()], 'expected a number');

/** A number, or text that `parse` reads as one, which must then pass `range`. */
export function quantity(
  parse: (input: string | number) => number,
  range: z.ZodNumber = z.number(),
): z.ZodType<number, string | number> {
  return scalar.transform((input, context) => attempt(context, [], () => parse(input))).pipe(range);
}

export function number(
  range: z.ZodNumber = z.number(),
  ...units: string[]
): z.ZodType<number, string | number> {
  return quantity((input) => parseNumber(input, ...units), range);
}

export function whole(least: number, most: number): z.ZodType<number, string | number> {
  return number(z.number().int('expected a whole number').min(least).max(most));
}

export const frequency = quantity(parseFrequencyHz);
export const angle = quantity(parseAngleDeg);
export const length = quantity(parseLengthM);
export const duration = quantity(parseDurationMs, z.number().max(3.6e6, 'expected at most an hour'));
