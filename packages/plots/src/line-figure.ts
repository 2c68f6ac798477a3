import { type Figure, framed, legend, valueAxis } from './figure.js';

export interface Series {
  readonly name: string;
  readonly x: ArrayLike<number>;
  /** NaN leaves a gap. */
  readonly y: ArrayLike<number>;
  /** Default `line`. */
  readonly style?: 'line' | 'dashed' | 'marks' | 'line-and-marks';
}

export interface LineFigureOptions {
  readonly title: string;
  /** With their units, such as "Frequency (GHz)". */
  readonly xLabel: string;
  readonly yLabel: string;
  /** By default, an axis fits its data. */
  readonly xRange?: readonly [number, number];
  readonly yRange?: readonly [number, number];
}

/** Any quantity against any other. */
export function lineFigure(series: readonly Series[], options: LineFigureOptions): Figure {
  const { title, xLabel, yLabel, xRange, yRange } = options;
  const extent = (range?: readonly [number, number]): object => ({
    scale: true,
    min: range?.[0],
    max: range?.[1],
  });
  const hasMarks = ({ style }: Series): boolean => style === 'marks' || style === 'line-and-marks';
  return framed(title, {
    legend: legend(series.map((one) => ({ name: one.name, hasMarks: hasMarks(one) }))),
    xAxis: valueAxis(xLabel, 30, extent(xRange)),
    yAxis: valueAxis(yLabel, 48, extent(yRange)),
    series: series.map((one) => ({
      type: 'line',
      name: one.name,
      data: Array.from(one.x, (x, i) => [x, one.y[i]]),
      symbol: hasMarks(one) ? 'circle' : 'none',
      symbolSize: 6,
      showAllSymbol: true,
      lineStyle: {
        width: one.style === 'marks' ? 0 : 1.6,
        type: one.style === 'dashed' ? 'dashed' : 'solid',
      },
      silent: true,
    })),
  });
}
