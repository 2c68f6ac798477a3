import type { Price } from '@beambench/kernel';
import { counted, facts, fixed } from '../../terminal/text.js';

export function duration(ms: number): string {
  return ms < 1000 ? fixed(ms, 0, ' ms') : fixed(ms / 1000, 1, ' s');
}

export function orderCount(orders: number): string {
  return orders < 2 ** 53 ? counted(orders, 'order') : `${orders.toExponential(1)} orders`;
}

export function bestFound(moves: number, seed: number, searchMs: number): string {
  return `The best found in ${duration(searchMs)}, and not proven best. --seed ${seed} --moves ${moves} repeats it.`;
}

export function priceText(
  { peakDeg, directivityDbi, hpbwDeg, scanLossDb, fullArray }: Price,
  scanDeg: number,
): string {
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
  return `At ${scanDeg}°, with the side lobes confirmed by plain sums:\n${figures}`;
}
