import type { SizePoint } from '@beambench/kernel';
import type { Figure, Series } from '@beambench/plots';
import type { Plots } from '../report/blocks.js';

export interface SizeCurve {
  readonly name: string;
  readonly shifters: number;
  readonly points: readonly SizePoint[];
}

/** Maximum scan against sub-array size, over one curve for equal groups with the first curve's number of phase shifters. */
export function sizeFigure({ lineFigure }: Plots, curves: readonly SizeCurve[], title: string): Figure {
  const series = (
    name: string,
    points: readonly SizePoint[],
    key: 'maxScanDeg' | 'uniformScanDeg',
  ): Series => ({
    name,
    x: points.map(({ subArrayWavelengths }) => subArrayWavelengths),
    y: points.map((point) => point[key] ?? NaN),
    style: key === 'maxScanDeg' ? 'line-and-marks' : 'dashed',
  });
  const { shifters } = curves[0];
  const equal = curves
    .flatMap((curve) => (curve.shifters === shifters ? curve.points : []))
    .sort((a, b) => a.elements - b.elements);
  return lineFigure(
    [
      ...curves.map(({ name, points }) => series(name, points, 'maxScanDeg')),
      series(`${shifters} equal`, equal, 'uniformScanDeg'),
    ],
    { title, xLabel: 'Sub-array size for each phase shifter (wavelengths)', yLabel: 'Maximum scan (°)' },
  );
}
