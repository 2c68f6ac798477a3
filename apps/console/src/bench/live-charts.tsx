import { amplitudeToDb } from '@beambench/kernel';
import { cutFigure, lineFigure, smithFigure } from '@beambench/plots';
import type { VNode } from 'preact';
import type { LiveCut, Trace } from '../api.js';
import { Chart } from '../parts/chart.js';

export function LiveCutChart({ cut }: { cut: LiveCut }): VNode {
  const figure = cutFigure(
    [
      { name: 'Simulated', anglesDeg: cut.simulated.thetaDeg, levelsDb: cut.simulated.levelDb },
      { name: 'Measured, level aligned', anglesDeg: cut.thetaDeg, levelsDb: cut.levelDb, isSampled: true },
    ],
    { title: `Cut at a scan of ${cut.scanDeg}°`, levelLabel: 'Directivity (dBi)' },
  );
  return <Chart figure={figure} />;
}

export function TraceCharts({ traces, isLive }: { traces: readonly Trace[]; isLive: boolean }): VNode | null {
  if (traces.length === 0) return null;
  const levels = lineFigure(
    traces.map(({ parameter, frequenciesHz, re, im }) => ({
      name: parameter,
      x: frequenciesHz.map((hz) => hz / 1e9),
      y: re.map((real, i) => amplitudeToDb(Math.hypot(real, im[i]))),
      style: frequenciesHz.length < 30 ? 'line-and-marks' : 'line',
    })),
    {
      title: `${isLive ? 'Latest' : 'Last'} sweep of ${traces.map(({ parameter }) => parameter).join(' and ')}`,
      xLabel: 'Frequency (GHz)',
      yLabel: 'Level (dB)',
    },
  );
  const reflections = traces
    .filter(({ parameter }) => parameter[1] === parameter[2])
    .map(({ parameter, re, im }) => ({
      name: parameter,
      reflection: { re: Float64Array.from(re), im: Float64Array.from(im) },
    }));
  return (
    <>
      <Chart figure={levels} />
      {reflections.length > 0 && <Chart figure={smithFigure(reflections, { title: 'Smith chart' })} />}
    </>
  );
}
