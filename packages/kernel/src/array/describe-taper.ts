import { highest, lowest } from '../numbers.js';
import { amplitudeToDb } from '../units.js';
import { type ArrayDesign, THESIS_DEFAULTS } from './design.js';
import type { Taper } from './taper.js';

/** Such as "raised cosine, -12.0 dB at the edges". A design that named no taper holds the default's own object. */
export function describeTaper({ taper }: Pick<ArrayDesign, 'taper'>): string {
  const origin = taper === THESIS_DEFAULTS.taper ? ' (the default, as the ARRAY has no taper key)' : '';
  return inWords(taper) + origin;
}

function inWords(taper: Taper): string {
  const db = (levelDb: number): string => `${levelDb.toFixed(1)} dB`;
  switch (taper.kind) {
    case 'raised-cosine':
      if (taper.edge === 1) return 'uniform';
      return `raised cosine, ${taper.edge > 0 ? db(amplitudeToDb(taper.edge)) : 'zero'} at the edges`;
    case 'taylor':
      return `Taylor, for side lobes of ${db(taper.sllDb)} with nbar ${taper.nbar}`;
    case 'chebyshev':
      return `Chebyshev, for side lobes of ${db(taper.sllDb)}`;
    case 'explicit': {
      const weakest = lowest(taper.amplitudes) / highest(taper.amplitudes);
      if (weakest === 1) return 'uniform';
      return `as listed, down to ${weakest > 0 ? db(amplitudeToDb(weakest)) : 'zero'}`;
    }
  }
}
