// A tuning as data, in words and in figures.
import { adviceOn } from '@beambench/analysis';
import { amplitudeToDb, lowest, magnitudes } from '@beambench/kernel';
import type { Figure, Series } from '@beambench/plots';
import type { TuneResult } from '@beambench/procedures';
import type { Plots, Table } from '../../report/blocks.js';
import { fixed } from '../../report/words.js';
import { mhz } from '../megahertz.js';

/** Each list has a value for each channel, which is null where no resonance was seen. */
interface Step {
  readonly volts: readonly number[];
  readonly resonancesHz: readonly (number | null)[];
}

export interface Tuned extends Step, Pick<TuneResult, 'sweeps' | 'statuses' | 'held'> {
  /** One standard deviation of each resonance. */
  readonly sigmasHz: readonly (number | null)[];
  readonly levelsDb: readonly (number | null)[];
  readonly targetsHz: readonly number[];
  readonly steps: readonly Step[];
}

export function problemsOf(
  { channels, statuses, best, sweep }: TuneResult,
  targetsHz: readonly number[],
): string[] {
  return channels.flatMap(({ name, parameter, bandHz }, k) => {
    const dip = best.dips[k];
    const nearest = `${mhz(dip?.frequencyHz)}, at ${fixed(best.settings[k], 3, ' V')}`;
    return {
      tuned: [],
      uncertain: dip
        ? [`"${name}" reads ${nearest}, but ${adviceOn(sweep, parameter, dip, targetsHz[k])}`]
        : [],
      'out of reach': [`"${name}" cannot reach ${mhz(targetsHz[k])}; the nearest is ${nearest}`],
      unsettled: [`"${name}" did not settle on ${mhz(targetsHz[k])}; the nearest was ${nearest}`],
      unseen: [
        `${parameter} shows no dip of its own for "${name}" near ${bandHz.map((hz) => mhz(hz, 0)).join(' to ')}; check the cables and the band`,
      ],
    }[statuses[k]];
  });
}

export function tunedOf(
  { best, statuses, sweeps, held, samples }: TuneResult,
  targetsHz: readonly number[],
): Tuned {
  const resonancesOf = ({ dips }: typeof best): (number | null)[] =>
    dips.map((dip) => (dip ? Math.round(dip.frequencyHz) : null));
  return {
    volts: best.settings,
    resonancesHz: resonancesOf(best),
    sigmasHz: best.dips.map((dip) => (dip ? Math.round(dip.sigmaHz) : null)),
    levelsDb: best.dips.map((dip) => dip?.levelDb ?? null),
    sweeps,
    targetsHz,
    statuses,
    held,
    steps: samples.map((sample) => ({ volts: sample.settings, resonancesHz: resonancesOf(sample) })),
  };
}

export function tuningTable({ channels, best, statuses }: TuneResult, targetsHz: readonly number[]): Table {
  return {
    heading: ['Channel', 'Target', 'Resonance', 'Uncertainty', 'Match', 'Bias', 'Status'],
    rows: channels.map(({ name }, k) => [
      name,
      mhz(targetsHz[k]),
      mhz(best.dips[k]?.frequencyHz),
      mhz(best.dips[k]?.sigmaHz, 2),
      fixed(best.dips[k]?.levelDb, 1, ' dB'),
      fixed(best.settings[k], 3, ' V'),
      statuses[k],
    ]),
  };
}

/** The match that was reached, and the way there. */
export function tuningFigures(
  { lineFigure }: Plots,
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
