// The results of a sweep, as a table, a sheet and a figure.
import { formatFrequency } from '@beambench/formats';
import type { ArrayDesign } from '@beambench/kernel';
import type { Figure, Series, TextTable } from '@beambench/plots';
import type { Plots, Report } from '../../report/blocks.js';
import { csvOf } from '../../report/csv.js';
import { fixed } from '../../report/words.js';
import type { Metric } from './metrics.js';

/** What either kind of sweep gives. */
export interface Swept<Result> {
  readonly result: Result;
  readonly report: Report;
  readonly csv: () => string;
}

/** One array, at one value of whichever of scan and frequency is not swept. */
export interface Curve {
  readonly name: string;
  readonly design: ArrayDesign;
  readonly points: readonly { readonly scanDeg: number; readonly frequencyHz: number }[];
  /** By point, then metric. */
  readonly values: (number | null)[][];
}

const snakeCase = (key: string): string => key.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);

export function sheetOf(curves: readonly Curve[], chosen: readonly Metric[]): string {
  const heading = ['curve', 'scan_deg', 'frequency_hz', ...chosen.map(({ key }) => snakeCase(key))];
  return csvOf([heading, ...rowsOf(curves)]);
}

function rowsOf(curves: readonly Curve[]): [string, number, number, ...(number | null)[]][] {
  return curves.flatMap(({ name, points, values }) =>
    points.map(({ scanDeg, frequencyHz }, i): ReturnType<typeof rowsOf>[number] => [
      name,
      scanDeg,
      frequencyHz,
      ...values[i],
    ]),
  );
}

export function tableOf(curves: readonly Curve[], chosen: readonly Metric[]): TextTable {
  return {
    heading: ['Array', 'Scan', 'Frequency', ...chosen.map(({ label }) => label)],
    rows: rowsOf(curves).map(([name, scanDeg, frequencyHz, ...values]) => [
      name,
      `${scanDeg}°`,
      formatFrequency(frequencyHz),
      ...values.map((value) => fixed(value, 2)),
    ]),
  };
}

interface Drawing {
  readonly metric: Metric;
  /** Of the curves' values. */
  readonly column: number;
  readonly isAgainstFrequency: boolean;
  readonly sllLimitDb: number;
}

export function figureOf(
  { lineFigure }: Plots,
  curves: readonly Curve[],
  { metric: { label, hasLimit }, column, isAgainstFrequency, sllLimitDb }: Drawing,
): Figure {
  const series = curves.map(({ name, points, values }): Series => ({
    name,
    x: points.map(({ scanDeg, frequencyHz }) => (isAgainstFrequency ? frequencyHz / 1e9 : scanDeg)),
    y: values.map((row) => row[column] ?? NaN),
    style: points.length > 15 ? 'line' : 'line-and-marks',
  }));
  if (hasLimit) {
    const { x } = series[0];
    series.push({ name: `${sllLimitDb} dB`, x, y: Array.from(x, () => sllLimitDb), style: 'dashed' });
  }
  const subject = `${label.replace(/ \(.*/, '')} against ${isAgainstFrequency ? 'frequency' : 'scan'}`;
  return lineFigure(series, {
    title: curves.length === 1 ? `${subject}: ${curves[0].name}` : subject,
    xLabel: isAgainstFrequency ? 'Frequency (GHz)' : 'Commanded scan (°)',
    yLabel: label,
  });
}
