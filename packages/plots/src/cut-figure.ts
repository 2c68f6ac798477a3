import { highest, lowest } from '@beambench/kernel';
import { type Figure, framed, INK, legend, valueAxis } from './figure.js';

export interface Trace {
  readonly name: string;
  readonly anglesDeg: ArrayLike<number> & Iterable<number>;
  readonly levelsDb: ArrayLike<number> & Iterable<number>;
  /** Marks each sample, as suits measured data. */
  readonly isSampled?: boolean;
}

export interface CutFigureOptions {
  readonly title: string;
  /** Such as "Directivity (dBi)". */
  readonly levelLabel: string;
  /** How far below the peak to draw. Default 50 dB. */
  readonly rangeDb?: number;
  /** A dashed line across the figure. */
  readonly limit?: { readonly name: string; readonly levelDb: number };
}

/** Level against angle. */
export function cutFigure(
  traces: readonly Trace[],
  { title, levelLabel, rangeDb = 50, limit }: CutFigureOptions,
): Figure {
  const peakDb = highest(traces.map(({ levelsDb }) => highest(levelsDb)));
  const [topDb, bottomDb] = [5 * Math.ceil((peakDb + 1) / 5), 10 * Math.round((peakDb - rangeDb) / 10)];
  const firstDeg = lowest(traces.map(({ anglesDeg }) => lowest(anglesDeg)));
  const lastDeg = highest(traces.map(({ anglesDeg }) => highest(anglesDeg)));
  const interval = [1, 2, 5, 10, 15, 30].find((step) => (lastDeg - firstDeg) / step <= 12.5) ?? 45;
  const [min, max] = [
    Math.floor(firstDeg / interval + 0.1) * interval,
    Math.ceil(lastDeg / interval - 0.1) * interval,
  ];

  const series: object[] = traces.map(({ name, anglesDeg, levelsDb, isSampled = false }) => ({
    type: 'line',
    name,
    data: Array.from(anglesDeg, (angle, i) => [angle, Math.max(bottomDb, levelsDb[i])]),
    showSymbol: isSampled && anglesDeg.length <= 400,
    showAllSymbol: true,
    symbol: isSampled ? 'circle' : 'none',
    symbolSize: anglesDeg.length > 100 ? 3 : 6,
    lineStyle: { width: isSampled ? 1 : 1.6 },
    silent: true,
  }));
  if (limit) {
    series.push({
      type: 'line',
      name: limit.name,
      data: [
        [min, limit.levelDb],
        [max, limit.levelDb],
      ],
      symbol: 'none',
      color: '#555',
      lineStyle: { width: 1, type: 'dashed' },
      silent: true,
    });
  }
  return framed(title, {
    legend: legend(
      traces
        .map(({ name, isSampled }) => ({ name, hasMarks: isSampled }))
        .concat(limit ? [{ name: limit.name, hasMarks: false }] : []),
    ),
    xAxis: valueAxis('Angle θ (°)', 30, { min, max, interval }),
    yAxis: valueAxis(levelLabel, 44, {
      min: bottomDb,
      max: topDb,
      axisLabel: { color: INK, showMaxLabel: topDb % 10 === 0 },
    }),
    series,
  });
}
