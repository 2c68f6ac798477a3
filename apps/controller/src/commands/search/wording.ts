import type { Price } from '@beambench/kernel';
import { counted, facts, fixed } from '../../terminal/text.js';

/** In beamwidths. The commanded direction is then about 0.5 dB down. */
const NOTABLE_SHORTFALL = 0.2;

export function duration(ms: number): string {
  return ms < 1000 ? fixed(ms, 0, ' ms') : fixed(ms / 1000, 1, ' s');
}

export function orderCount(orders: number): string {
  return orders < 2 ** 53 ? counted(orders, 'order') : `${orders.toExponential(1)} orders`;
}

export function bestFound(moves: number, seed: number, searchMs: number): string {
  return `The best found in ${duration(searchMs)}, and not proven best. --seed ${seed} --moves ${moves} repeats it.`;
}

/** No limit binds the peak in plain steering, so a small array can meet them all and yet hardly turn its beam. */
export function shortfall({ peakDeg, hpbwDeg }: Price, scanDeg: number): string | undefined {
  const shortDeg = Math.abs(scanDeg) - Math.abs(peakDeg);
  if (shortDeg <= NOTABLE_SHORTFALL * (hpbwDeg ?? 90)) return undefined;
  return `steered to ${scanDeg}°, the beam peaks at only ${fixed(peakDeg, 1, '°')}`;
}

export function priceText(price: Price, scanDeg: number): string {
  const { peakDeg, directivityDbi, hpbwDeg, scanLossDb, fullArray } = price;
  const short = shortfall(price, scanDeg);
  const withAll = `with ${counted(fullArray.shifters, 'shifter')}`;
  const figures = facts([
    ['Peak', fixed(peakDeg, 2, '°')],
    [
      'Directivity',
      `${fixed(directivityDbi, 2, ' dBi')} (${fixed(fullArray.directivityDbi, 2, ' dBi')} ${withAll})`,
    ],
    ['Beamwidth', `${fixed(hpbwDeg, 2, '°')} (${fixed(fullArray.hpbwDeg, 2, '°')} ${withAll})`],
    ['Scan loss', fixed(scanLossDb, 2, ' dB')],
  ]);
  return `At ${scanDeg}°, with the side lobes confirmed by plain sums:\n${figures}${short ? `\n\nBeware: ${short}.` : ''}`;
}
