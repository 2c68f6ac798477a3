import { type Complex, cx, InputError } from '@beambench/kernel';
import type { Network } from './network.js';

/** Frequencies this close, as a share, are one frequency: files round them differently. */
const SAME = 1e-9;

/**
 * The S-matrix at one frequency within the sweep, row by row. Between points it runs straight in magnitude and in
 * phase, so that a line's delay costs no level.
 */
export function scatteringAt({ ports, frequenciesHz, s }: Network, frequencyHz: number): Complex[] {
  let [below, above] = [0, frequenciesHz.length - 1];
  if (!(
    frequencyHz >= frequenciesHz[below] * (1 - SAME) && frequencyHz <= frequenciesHz[above] * (1 + SAME)
  )) {
    const [wanted, first, last] = [frequencyHz, frequenciesHz[below], frequenciesHz[above]].map(
      (hz) => hz / 1e6,
    );
    throw new InputError(`${wanted} MHz is outside the sweep, which runs from ${first} to ${last} MHz`);
  }
  while (above - below > 1) {
    const middle = (below + above) >> 1;
    if (frequenciesHz[middle] <= frequencyHz) below = middle;
    else above = middle;
  }
  const spanHz = frequenciesHz[above] - frequenciesHz[below];
  const share = spanHz > 0 ? (frequencyHz - frequenciesHz[below]) / spanHz : 0;
  return Array.from({ length: ports * ports }, (_, term) => {
    const [a, b] = [below, above].map((point) => cx.at(s, point * ports * ports + term));
    if (share <= 0 || share >= 1) return share <= 0 ? a : b;
    const start = cx.abs(a) > 0 ? a : b;
    const turnRad = cx.arg(cx.mul(b, cx.conj(start)));
    return cx.polar(cx.abs(a) + share * (cx.abs(b) - cx.abs(a)), cx.arg(start) + share * turnRad);
  });
}
