import type { ComplexArray } from './complex.js';
import * as cx from './cx.js';
import { InputError } from './errors.js';

/** Frequencies this close, as a share, are one frequency: files round them differently. */
const SAME = 1e-9;

/** What the kernel needs of a network: its S-matrix, row by row, at each of its rising frequencies. */
export interface Scattering {
  readonly ports: number;
  readonly frequenciesHz: Float64Array;
  readonly s: ComplexArray;
}

/** The two of the rising `places` that `place` lies between, and how far it is from the first to the second. */
export function bracket(
  places: ArrayLike<number>,
  place: number,
): { below: number; above: number; share: number } {
  let [below, above] = [0, places.length - 1];
  while (above - below > 1) {
    const middle = (below + above) >> 1;
    if (places[middle] <= place) below = middle;
    else above = middle;
  }
  const span = places[above] - places[below];
  return { below, above, share: span > 0 ? (place - places[below]) / span : 0 };
}

/** Straight in magnitude and in phase, so that a delay costs no level. Past either end, that end. */
export function between(a: cx.Complex, b: cx.Complex, share: number): cx.Complex {
  if (share <= 0 || share >= 1) return share <= 0 ? a : b;
  const start = cx.abs(a) > 0 ? a : b;
  const turnRad = cx.arg(cx.mul(b, cx.conj(start)));
  return cx.polar(cx.abs(a) + share * (cx.abs(b) - cx.abs(a)), cx.arg(start) + share * turnRad);
}

/** The S-matrix at one frequency within the sweep, row by row. */
export function scatteringAt({ ports, frequenciesHz, s }: Scattering, frequencyHz: number): cx.Complex[] {
  const [firstHz, lastHz] = [frequenciesHz[0], frequenciesHz[frequenciesHz.length - 1]];
  if (!(frequencyHz >= firstHz * (1 - SAME) && frequencyHz <= lastHz * (1 + SAME))) {
    const [wanted, first, last] = [frequencyHz, firstHz, lastHz].map((hz) => hz / 1e6);
    throw new InputError(`${wanted} MHz is outside the sweep, which runs from ${first} to ${last} MHz`);
  }
  const { below, above, share } = bracket(frequenciesHz, frequencyHz);
  const terms = ports * ports;
  return Array.from({ length: terms }, (_, term) =>
    between(cx.at(s, below * terms + term), cx.at(s, above * terms + term), share),
  );
}
