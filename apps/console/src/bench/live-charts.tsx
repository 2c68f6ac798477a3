import { amplitudeToDb, cx } from '@beambench/kernel';
import { cutFigure, lineFigure, smithFigure } from '@beambench/plots';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { LiveCut, Trace } from '../api.js';
import { Chart } from '../parts/chart.js';
import { Slider } from '../parts/slider.js';
import { fixed } from '../parts/text.js';

export function LiveCutChart({ cut }: { cut: LiveCut }): VNode {
  const figure = cutFigure(
    [
      { name: 'Simulated', anglesDeg: cut.simulated.thetaDeg, levelsDb: cut.simulated.levelDb },
      { name: 'Measured, level aligned', anglesDeg: cut.thetaDeg, levelsDb: cut.levelDb, isSampled: true },
    ],
    { title: `Cut at a scan of ${cut.scanDeg}°, ${cut.run}`, levelLabel: 'Directivity (dBi)' },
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
  const reflections = traces.filter(({ parameter }) => parameter[1] === parameter[2]);
  return (
    <>
      <Chart figure={levels} />
      {reflections.length > 0 && <SmithChart traces={reflections} />}
    </>
  );
}

/** A cable's delay winds a trace round the chart. As on a VNA, a port extension τ unwinds it: Γ·exp(+j4πfτ). */
function SmithChart({ traces }: { traces: readonly Trace[] }): VNode {
  const [extensionNs, setExtensionNs] = useState(0);
  const curves = traces.map(({ parameter, frequenciesHz, re, im }) => ({
    name: parameter,
    reflection: cx.toArray(
      frequenciesHz.map((hz, i) =>
        cx.mul(cx.of(re[i], im[i]), cx.polar(1, 4e-9 * Math.PI * hz * extensionNs)),
      ),
    ),
  }));
  return (
    <div>
      <Chart figure={smithFigure(curves, { title: 'Smith chart' })} />
      <Slider
        label="Port extension"
        range={[0, 20, 0.01]}
        value={extensionNs}
        text={fixed(extensionNs, 2, ' ns')}
        onValue={setExtensionNs}
      />
    </div>
  );
}
