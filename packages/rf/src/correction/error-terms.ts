// The error model of an analyser that drives port 1: three terms for reflection, and three more for transmission.
import { type ComplexArray, InputError } from '@beambench/kernel';

/** e00, e11 and e10·e01, at each frequency. */
export interface ErrorTerms {
  readonly frequenciesHz: Float64Array;
  readonly directivity: ComplexArray;
  readonly sourceMatch: ComplexArray;
  readonly reflectionTracking: ComplexArray;
  /** e22, e10·e32 and e30. Absent from a one-port correction. */
  readonly transmission?: {
    readonly loadMatch: ComplexArray;
    readonly tracking: ComplexArray;
    readonly isolation: ComplexArray;
  };
}

/** What one sweep from port 1 gives. */
export interface ForwardSweep {
  readonly s11: ComplexArray;
  readonly s21: ComplexArray;
}

/** Analysers and files round frequencies differently. */
function isSameFrequency(aHz: number, bHz: number): boolean {
  return Math.abs(aHz - bHz) <= 2 + 1e-6 * aHz;
}

export function isSameSweep(aHz: Float64Array, bHz: Float64Array): boolean {
  return aHz.length === bHz.length && aHz.every((hz, i) => isSameFrequency(hz, bHz[i]));
}

/**
 * The terms at these rising frequencies, each of which must be one of their own. They turn fast with the length of
 * the cables, so they are never interpolated. `name` is the correction's, for the message.
 */
export function termsAt(terms: ErrorTerms, frequenciesHz: Float64Array, name = 'the correction'): ErrorTerms {
  const own = terms.frequenciesHz;
  let point = 0;
  const points = frequenciesHz.map((wantedHz) => {
    while (point + 1 < own.length && Math.abs(own[point + 1] - wantedHz) <= Math.abs(own[point] - wantedHz))
      point++;
    if (isSameFrequency(own[point], wantedHz)) return point;
    throw new InputError(
      `${name} has ${own.length} points from ${own[0] / 1e6} MHz to ${own[own.length - 1] / 1e6} MHz, and none at ` +
        `${wantedHz / 1e6} MHz; use the sweep that it was made with, or measure the standards again`,
    );
  });
  const pick = ({ re, im }: ComplexArray): ComplexArray => ({
    re: points.map((i) => re[i]),
    im: points.map((i) => im[i]),
  });
  const { transmission } = terms;
  return {
    frequenciesHz,
    directivity: pick(terms.directivity),
    sourceMatch: pick(terms.sourceMatch),
    reflectionTracking: pick(terms.reflectionTracking),
    transmission: transmission && {
      loadMatch: pick(transmission.loadMatch),
      tracking: pick(transmission.tracking),
      isolation: pick(transmission.isolation),
    },
  };
}
