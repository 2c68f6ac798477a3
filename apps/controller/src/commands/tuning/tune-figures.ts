import { amplitudeToDb, lowest, magnitudes } from '@beambench/kernel';
import { type Figure, lineFigure, type Series } from '@beambench/plots';
import type { TuneResult } from '@beambench/procedures';

/** The match that was reached, and the way there. */
export function tuningFigures(
  { channels, samples, sweep }: TuneResult,
  targetsHz: readonly number[],
): Figure[] {
  const traces = Object.entries(sweep.traces).map(([name, trace]) => ({
    name,
    x: sweep.frequenciesHz.map((hz) => hz / 1e9),
    y: magnitudes(trace).map(amplitudeToDb),
  }));
  const floorDb = 5 * Math.floor(lowest(traces.map(({ y }) => lowest(y))) / 5);
  const targets: Series = {
    name: 'targets',
    x: targetsHz.flatMap((hz) => [hz / 1e9, hz / 1e9, hz / 1e9]),
    y: targetsHz.flatMap(() => [0, floorDb, NaN]),
    style: 'dashed',
  };
  const misses = channels.map(({ name }, k): Series => ({
    name,
    x: samples.map((_, i) => i + 1),
    y: samples.map(({ dips }) => ((dips[k]?.frequencyHz ?? NaN) - targetsHz[k]) / 1e6),
    style: 'line-and-marks',
  }));
  return [
    lineFigure([...traces, targets], { title: 'As tuned', xLabel: 'Frequency (GHz)', yLabel: 'Match (dB)' }),
    lineFigure(misses, { title: 'Distance from the targets', xLabel: 'Sweep', yLabel: 'Miss (MHz)' }),
  ];
}
