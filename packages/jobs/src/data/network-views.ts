import { amplitudeToDb, degrees, highest, lowest, magnitudes, phasesRad } from '@beambench/kernel';
import type { Series } from '@beambench/plots';
import { type Network, type Term, traceOf } from '@beambench/rf';
import { frequencyAxis, type Views } from './views.js';

/** A deep null would leave no room for the rest. */
const RANGE_DB = 120;

export interface NetworkTrace {
  readonly name: string;
  readonly network: Network;
  readonly term: Term;
}

/** Level and phase against frequency, and the reflections on a Smith chart. */
export function networkViews(traces: readonly NetworkTrace[], title: string): Views {
  const all = traces.map(({ name, network, term }) => ({
    name,
    network,
    isReflection: term.toPort === term.fromPort,
    values: traceOf(network, term.toPort, term.fromPort),
  }));
  const withPhase = all.filter(({ network }) => !network.isMagnitudeOnly);
  const reflections = withPhase.filter(({ isReflection }) => isReflection);
  const edgesHz = traces.flatMap(({ network: { frequenciesHz } }) => [
    lowest(frequenciesHz),
    highest(frequenciesHz),
  ]);
  const { xLabel, scaled } = frequencyAxis(highest(edgesHz));
  const lines = (of: typeof all, yOf: (trace: (typeof all)[number]) => Float64Array): Series[] =>
    of.map((trace) => ({
      name: trace.name,
      x: trace.network.frequenciesHz.map(scaled),
      y: yOf(trace),
      style: trace.network.frequenciesHz.length < 30 ? 'line-and-marks' : 'line',
    }));
  const named = (of: typeof all): string => (of.length === 1 ? `${title}: ${of[0].name}` : title);

  return {
    db: ({ lineFigure }) => {
      const leastDb = amplitudeToDb(highest(all.map(({ values }) => highest(magnitudes(values))))) - RANGE_DB;
      const series = lines(all, ({ values }) =>
        magnitudes(values).map((size) => Math.max(leastDb, amplitudeToDb(size))),
      );
      return lineFigure(series, { title: named(all), xLabel, yLabel: 'Level (dB)' });
    },
    ...(withPhase.length > 0 && {
      phase: ({ lineFigure }) =>
        lineFigure(
          lines(withPhase, ({ values }) => phasesRad(values).map(degrees)),
          { title: named(withPhase), xLabel, yLabel: 'Phase (°)', yRange: [-180, 180] },
        ),
    }),
    ...(reflections.length > 0 && {
      smith: ({ smithFigure }) =>
        smithFigure(
          reflections.map(({ name, values }) => ({ name, reflection: values })),
          { title: named(reflections) },
        ),
    }),
  };
}
