import { InputError, requireWithin } from '../errors.js';
import type { Pattern } from '../pattern.js';
import { sampledField } from './sampled-field.js';

/** Element patterns from a chamber or a solver, each of one polarisation. */
export interface MeasuredElement {
  readonly kind: 'measured';
  /** One list for all the elements, or one for each. A list has a pattern for each frequency. */
  readonly patterns: readonly (readonly Pattern[])[];
  /** With `array`, the phases hold the elements' positions already, as those measured in the array do. */
  readonly origin: 'antenna' | 'array';
  /** The width in θ, at half height, of a triangular window that averages noisy samples. Default 0. */
  readonly smoothingDeg?: number;
  /** Where the patterns came from, and how they were read, for an ARRAY file to repeat. */
  readonly source?: Readonly<Record<string, unknown>>;
}

/** How far from a pattern's own frequency it may be used, as a share. */
const MOST_DETUNING = 0.15;

/** Keeps the pattern nearest in frequency, of each list. */
export function measuredAt(element: MeasuredElement, frequencyHz: number, elements: number): MeasuredElement {
  requireWithin('the smoothing in degrees', element.smoothingDeg ?? 0, 0, 30);
  const { length } = element.patterns;
  if (length !== elements && (length !== 1 || element.origin === 'array')) {
    const label = element.patterns.at(0)?.[0].label;
    const remedy = label === undefined ? '' : `; to use one for all, name it, as in "label: ${label}"`;
    throw new InputError(
      `the array has ${elements} antennas, but there are element patterns for ${length}${remedy}`,
    );
  }
  const detuning = (pattern: Pattern): number =>
    Math.abs(frequencyHz / (pattern.frequencyHz ?? frequencyHz) - 1);
  const patterns = element.patterns.map((list) => {
    const nearest = list.reduce((a, b) => (detuning(b) < detuning(a) ? b : a));
    if (detuning(nearest) > MOST_DETUNING) {
      throw new InputError(
        `the element pattern nearest to ${frequencyHz / 1e6} MHz is at ${(nearest.frequencyHz ?? 0) / 1e6} MHz, more than ${100 * MOST_DETUNING} % away`,
      );
    }
    if (element.origin === 'array' && !nearest.phaseDeg) {
      throw new InputError(
        'element patterns without phase cannot hold the positions; give "origin: antenna"',
      );
    }
    sampledField(nearest, element.smoothingDeg);
    return [nearest];
  });
  return { ...element, patterns };
}

/** Single cuts that hold the positions say nothing of the array's field outside their plane. */
export function isCutOnly({ origin, patterns, smoothingDeg }: MeasuredElement): boolean {
  return (
    origin === 'array' &&
    patterns.some(([pattern]) => sampledField(pattern, smoothingDeg).planesDeg.length === 1)
  );
}
