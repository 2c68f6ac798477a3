import { type HistogramBin, sum } from '@beambench/kernel';
import { type Figure, framed, valueAxis } from './figure.js';

/** How many orders reach each maximum scan (Avser 2015, Fig. 3.5). */
export function histogramFigure(bins: readonly HistogramBin[], title: string): Figure {
  const data = bins.flatMap(({ maxScanDeg, orders }) => (maxScanDeg === null ? [] : [[maxScanDeg, orders]]));
  const missing = sum(bins.map(({ maxScanDeg, orders }) => (maxScanDeg === null ? orders : 0)));
  const note = missing > 0 ? `; ${missing.toLocaleString('en-US')} orders miss the limit at broadside` : '';
  const [min, max] = [Math.floor((data.at(0)?.[0] ?? 0.1) - 0.1), Math.ceil((data.at(-1)?.[0] ?? 0) + 0.1)];
  return framed(title, {
    xAxis: valueAxis(`Maximum scan (°)${note}`, 30, { min, max, containShape: false }),
    yAxis: valueAxis('Orders', 52, { minInterval: 1 }),
    series: [{ type: 'bar', data, barWidth: Math.max(1, 60 / (max - min)), silent: true }],
  });
}
