import type { Beam } from '../array/beam.js';
import { cosField } from '../array/element.js';
import { elementCurrents } from '../array/feed-matrix.js';
import type { PhasedArray } from '../array/phased-array.js';
import { type ComplexArray, complexArray } from '../complex.js';
import { requireCount } from '../errors.js';
import { arrayFactor, type FieldOptions } from './array-factor.js';
import type { Directions } from './directions.js';
import { measuredField } from './measured-field.js';
import { sphericalWaves } from './spherical-waves.js';

/** Weights on an array's channels, wherever they were meant to point. */
export type Driven = Pick<Beam, 'array' | 'weights' | 'distanceM'>;

export type FieldFunction = (directions: Directions) => ComplexArray;

/** `beamField`, for those who ask many times. */
export function fieldOf({ array, weights, distanceM }: Driven, options?: FieldOptions): FieldFunction {
  const currents = elementCurrents(array.feed, weights);
  if (distanceM !== undefined) return sphericalWaves(array, currents, distanceM);
  const { element, elements } = array;
  if (element.kind === 'measured') {
    return (directions) => measuredField(element, [elements, currents], directions, options);
  }
  return (directions) => {
    const field = arrayFactor(elements, currents, directions, options);
    if (element.kind === 'cos') applyCos(element.exponent, directions, field);
    return field;
  };
}

function applyCos(exponent: number, { u, v, isBehind }: Directions, { re, im }: ComplexArray): void {
  for (let i = 0; i < u.length; i++) {
    const factor = isBehind?.[i] ? 0 : cosField(exponent, u[i], v[i]);
    re[i] *= factor;
    im[i] *= factor;
  }
}

/** The field, element included: the far field, or that at the beam's `distanceM`. */
export function beamField(beam: Driven, directions: Directions, options?: FieldOptions): ComplexArray {
  return fieldOf(beam, options)(directions);
}

/** A unit wave into one channel, and none into the others. Its pattern is that channel's sub-array pattern. */
export function channelBeam(array: PhasedArray, channel: number): Beam {
  requireCount('the channel', channel + 1, 1, array.feed.channels);
  const weights = complexArray(array.feed.channels);
  weights.re[channel] = 1;
  return { array, weights, scanDeg: 0 };
}

/** Each channel's field, element included, at `distanceM` or in the far field. A beam's field is their sum, by its weights. */
export function channelFields(
  array: PhasedArray,
  directions: Directions,
  distanceM?: number,
): ComplexArray[] {
  return Array.from(array.amplitudes, (_, channel) =>
    beamField({ ...channelBeam(array, channel), distanceM }, directions),
  );
}
