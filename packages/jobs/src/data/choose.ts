// Which of a file's patterns, and which part of them.
import { cutOf, type Plane, planeOf } from '@beambench/analysis';
import { formatFrequency, POLARISATIONS, polarised } from '@beambench/formats';
import { InputError, lowest, type Pattern } from '@beambench/kernel';
import { z } from 'zod';
import { group, option } from '../engine/fields.js';
import type { Input } from '../engine/job.js';
import { angle, frequency, text } from '../inputs/values.js';
import { listed, type Opened } from './open.js';

/** The nearest frequency stands in for the one asked for, up to this share away. */
const NEAR = 0.01;
const SAME = 1e-6;

export const polarisation = z.enum(POLARISATIONS).optional();

/** Which of a file's patterns, for `onePattern`. */
export const whichInput = group('Choosing', {
  frequencyHz: option(frequency.optional(), 'the pattern at this frequency, or the nearest within 1%'),
  label: option(text.optional(), 'the pattern with this label, such as "element 3" or horizontal'),
  polarisation: option(polarisation, 'of a pattern; by default the total'),
});

/** Which pattern, and which cut of it. */
export const patternInput = {
  ...whichInput,
  ...group('Choosing', {
    phiDeg: option(angle.optional(), 'the cut through the z axis at this φ'),
    thetaDeg: option(angle.optional(), 'the cut round the z axis at this θ', { conflicts: ['phiDeg'] }),
  }),
};

export type PatternChoice = Input<typeof patternInput>;

export const PATTERN_CHOICES = Object.keys(patternInput) as (keyof PatternChoice)[];

/** One pattern of one file. */
export interface OnePattern {
  readonly path: string;
  readonly pattern: Pattern;
  readonly notes: readonly string[];
}

export function planeIn({ phiDeg, thetaDeg }: PatternChoice): Plane | undefined {
  return phiDeg !== undefined ? { phiDeg } : thetaDeg !== undefined ? { thetaDeg } : undefined;
}

/** Many ranges record a turntable's cut as φ at θ = 90°, with the antenna facing φ = 0°. */
export function isAzimuthCut(plane?: Plane): boolean {
  return plane !== undefined && 'thetaDeg' in plane && Math.abs(plane.thetaDeg - 90) < 0.01;
}

export function frequenciesOf(patterns: readonly Pattern[]): number[] {
  return [...new Set(patterns.flatMap(({ frequencyHz }) => frequencyHz ?? []))].sort((a, b) => a - b);
}

/** Those at a frequency and with a label. A file that states neither is taken to be at any. */
function narrowed(
  file: Opened<'pattern'>,
  { frequencyHz: wantedHz, label }: PatternChoice,
): Opened<'pattern'> {
  let { patterns, notes } = file;
  const heldHz = frequenciesOf(patterns);
  if (wantedHz !== undefined && heldHz.length > 0) {
    const offsets = heldHz.map((hz) => Math.abs(hz / wantedHz - 1));
    const least = lowest(offsets);
    const nearestHz = heldHz[offsets.indexOf(least)];
    if (least > NEAR)
      throw new InputError(
        `${file.path} holds ${listed(heldHz.map(formatFrequency))}, but not ${formatFrequency(wantedHz)}`,
      );
    if (least > SAME)
      notes = [...notes, `${formatFrequency(nearestHz)} is its nearest to ${formatFrequency(wantedHz)}`];
    patterns = patterns.filter(({ frequencyHz }) => frequencyHz === nearestHz);
  }
  const labels = [...new Set(patterns.flatMap((pattern) => pattern.label ?? []))];
  if (label !== undefined && labels.length > 0) {
    patterns = patterns.filter((pattern) => pattern.label?.toLowerCase() === label.toLowerCase());
    if (patterns.length === 0)
      throw new InputError(`${file.path} has no label "${label}"; it has ${listed(labels)}`);
  }
  return { ...file, patterns, notes };
}

/** The options must leave just one. */
export function onePattern(whole: Opened<'pattern'>, choice: PatternChoice): OnePattern {
  const { path, patterns, notes } = narrowed(whole, choice);
  const heldHz = frequenciesOf(patterns);
  if (heldHz.length > 1)
    throw new InputError(
      `${path} holds ${listed(heldHz.map(formatFrequency))}, so choose one with --frequency`,
    );
  if (patterns.length > 1)
    throw new InputError(
      `${path} holds ${listed(patterns.map(({ label = '' }) => label))}, so choose one with --label`,
    );
  const [pattern] = patterns;
  const { polarisation = 'total' } = choice;
  // A range with one probe records one polarisation, and does not say which.
  if (polarisation !== 'total' && !pattern.components)
    return {
      path,
      pattern,
      notes: [...notes, `it names no polarisation, so it is taken to be ${polarisation}`],
    };
  return { path, pattern: about(path, () => polarised(pattern, polarisation)), notes };
}

/** A lone cut at φ = 0 may only be one whose file names no plane, so it stands for whichever is asked for. */
export function inPlane(pattern: Pattern, plane: Plane): Pattern {
  if (pattern.phiDeg.some((phi) => phi !== 0)) return cutOf(pattern, plane);
  return cutOf(pattern, planeOf(pattern) ?? plane);
}

/** Everything that the options leave of a file. */
export function chosen(whole: Opened<'pattern'>, choice: PatternChoice): Opened<'pattern'> {
  const file = narrowed(whole, choice);
  const plane = planeIn(choice);
  const patterns = about(file.path, () =>
    file.patterns
      .map((pattern) => polarised(pattern, choice.polarisation ?? 'total'))
      .map((pattern) => (plane ? inPlane(pattern, plane) : pattern)),
  );
  const isWhole = patterns.length === whole.patterns.length && !plane;
  return { ...file, patterns, statedPeakDb: isWhole ? whole.statedPeakDb : undefined };
}

/** Puts a file's name before the complaints of code that does not know it. */
export function about<Value>(path: string, compute: () => Value): Value {
  try {
    return compute();
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${path}: ${error.message}`) : error;
  }
}
