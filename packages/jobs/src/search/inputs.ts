// The inputs that the searching jobs have in common.
import { parseNumber, parseWavelengths } from '@beambench/formats';
import {
  type AnalyticElement,
  InputError,
  type OrderSearch,
  THESIS_DEFAULTS,
  type WeightLimits,
} from '@beambench/kernel';
import { z } from 'zod';
import { group, option, traitsOf, withTraits } from '../engine/fields.js';
import type { Input } from '../engine/job.js';
import {
  angle,
  decibels,
  ends,
  flag,
  frequency,
  type Kind,
  kind,
  list,
  number,
  seconds,
  seed,
  whole,
} from '../inputs/values.js';

/** Fields with colons between them, which a program may give as an object with these `keys`. */
export function orObject<Value extends object>(
  typed: Kind<Value>,
  ...keys: (keyof Value)[]
): Kind<Value, string | number | Partial<Value>> {
  const asTyped = (given: unknown): unknown =>
    given instanceof Object ? keys.flatMap((key) => (given as Partial<Value>)[key] ?? []).join(':') : given;
  return withTraits(z.preprocess(asTyped, typed), traitsOf(typed)) as Kind<Value>;
}

/** Kept as it was given, since a length needs the frequency: see `wavelengthsOf`. */
const spacing = kind('D', String);
export const spacingRange = withTraits(ends(spacing, '0.45-0.7'), { value: 'FROM-TO' });

export function wavelengthsOf(length: string, frequencyHz: number | undefined): number {
  const wavelengths = parseWavelengths(length, frequencyHz ?? THESIS_DEFAULTS.frequencyHz);
  if (frequencyHz === undefined && wavelengths !== parseWavelengths(length, 1))
    throw new InputError(`a spacing of ${length} needs --frequency`);
  return wavelengths;
}

const sizeRun = kind('SIZE', (given) => {
  const match = /^\s*(\d{1,3})\s*(?:[-–:]\s*(\d{1,3})\s*)?$/.exec(given);
  const [first, last] = [Number(match?.[1]), Number(match?.at(2) ?? match?.[1])];
  if (!(first <= last)) throw new InputError('give sizes like 1-4 or 2,3,5');
  return Array.from({ length: last - first + 1 }, (_, i) => first + i);
});

/** `1-4`, `2,3,5`, or both mixed. */
export const groupSizes = list(sizeRun).transform((runs) => runs.flat());

const exponent = kind('Q', (given) => (given === 'isotropic' ? given : parseNumber(given)));

export function elementOf(cos: number | 'isotropic'): AnalyticElement {
  return cos === 'isotropic' ? { kind: cos } : { kind: 'cos', exponent: cos };
}

export const sideLobeLimit = option(decibels.default(THESIS_DEFAULTS.sllLimitDb), 'the side-lobe limit');

export const ARRAY_HEADING = 'The array';
export const EDGE_HELP = "the raised-cosine taper's amplitude at the ends";

export const arrayInput = group(ARRAY_HEADING, {
  spacing: option(
    spacing.default(String(THESIS_DEFAULTS.spacingWavelengths)),
    'wavelengths, or a length such as 19mm',
  ),
  frequencyHz: option(
    frequency.optional(),
    'for a spacing given as a length, and for the ARRAY (default: 7.9GHz)',
  ),
  edge: option(number.default(THESIS_DEFAULTS.taper.edge), EDGE_HELP),
  cos: option(
    exponent.default(THESIS_DEFAULTS.element.exponent),
    'the element\'s field is cos^Q θ; or "isotropic"',
  ),
  excitation: option(
    z.enum(['uniform-current', 'equal-power']).default(THESIS_DEFAULTS.excitation),
    'what the taper sets',
  ),
});

export function arraySettings(
  input: Input<typeof arrayInput> & { readonly sllDb: number },
): Omit<OrderSearch, 'groups' | 'keep' | 'histogram'> {
  return {
    spacingWavelengths: wavelengthsOf(input.spacing, input.frequencyHz),
    element: elementOf(input.cos),
    taper: { kind: 'raised-cosine', edge: input.edge },
    excitation: input.excitation,
    sllLimitDb: input.sllDb,
  };
}

export const budgetInput = group('How long to search', {
  seconds: option(seconds.optional(), 'stop searching after this long'),
  moves: option(whole(1, 1e15).optional(), 'stop after this many moves, which repeats on any machine'),
  seed: option(seed, "for the heuristic's moves"),
});

export const weightInput = group('Limits on the weights', {
  phaseOnly: option(flag, 'keep the taper, and change the phases alone'),
  pointingDeg: option(angle.default(0.1), 'how far the peak may be from the command'),
  directivityLossDb: option(decibels.default(0.8), 'the most that may be lost against plain steering'),
});

export function weightLimits(input: Input<typeof weightInput>): Required<WeightLimits> {
  const { phaseOnly = false, pointingDeg, directivityLossDb } = input;
  return { phaseOnly, pointingDeg, directivityLossDb };
}
