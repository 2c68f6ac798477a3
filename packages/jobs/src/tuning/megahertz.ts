import { fixed } from '../report/words.js';

export function mhz(hz: number | undefined, decimals = 1): string {
  return fixed(hz === undefined ? hz : hz / 1e6, decimals, ' MHz');
}
