import { requireWithin } from '../errors.js';

/** `edge` is the amplitude at the aperture's ends: 0.25 is −12 dB, and 1 is no taper. */
export interface Taper {
  readonly kind: 'raised-cosine';
  readonly edge: number;
}

export function checkTaper(taper: Taper): void {
  requireWithin("the taper's edge amplitude", taper.edge, 0, 1);
}

/** t + (1 − t)·cos(πx/L), for x/L from −½ to ½ (Avser 2015, eq. 3.15). */
export function taperAt({ edge }: Taper, fraction: number): number {
  return edge + (1 - edge) * Math.cos(Math.PI * fraction);
}
