import { fitSurface, type Surface, type TuningSweep, withoutCable } from '@beambench/analysis';
import { amplitudeToDb, highest, magnitudes, steps } from '@beambench/kernel';
import type { Figure, Series } from '@beambench/plots';
import type { BiasTable, TableEntry } from '@beambench/rf';
import { type Block, type Plots, section } from '../../report/blocks.js';
import { fixed } from '../../report/words.js';

/** More traces than this would share colours. */
const MOST_TRACES = 7;
/** Sweeps are shown this far past a channel's band. */
const MARGIN = 1.12;

type Shown = Block | Figure;

/** The tuning curves, and for two channels the map of what they reach together. */
export function reachFigures(plots: Plots, table: BiasTable, sweeps: readonly TuningSweep[]): Shown[] {
  const surface = fitSurface(table.channels, table.samples);
  return [
    section('Tuning curves'),
    ...table.channels.map((_, k) => tuningCurve(plots, surface, k, table.unit)),
    ...(table.channels.length > 1 ? [section('Coverage'), ...coverageBlocks(plots, table, sweeps)] : []),
  ];
}

function tuningCurve(plots: Plots, surface: Surface, k: number, unit: string): Figure {
  const { channels, samples } = surface;
  const { name, limits } = channels[k];
  const x = [...steps(0, 1, 0.02)].map((share) => limits[0] + share ** 2 * (limits[1] - limits[0]));
  const curve = (label: string, hz: (setting: number) => number, style?: 'dashed'): Series => ({
    name: label,
    x,
    y: x.map((setting) => hz(setting) / 1e6),
    style,
  });
  const bound = (sigmas: number): Series =>
    curve(
      `${sigmas > 0 ? '+' : '−'}2σ`,
      (own) => surface.resonanceHz(0, [own]) + sigmas * surface.sigmaHz(0, [own]),
      'dashed',
    );
  const curves =
    channels.length > 1
      ? channels[1 - k].limits.map((other) =>
          curve(`${channels[1 - k].name} at ${other} ${unit}`, (own) =>
            surface.resonanceHz(k, [other, other].with(k, own)),
          ),
        )
      : [curve('fitted', (own) => surface.resonanceHz(0, [own])), bound(2), bound(-2)];
  const measured: Series = {
    name: 'measured',
    x: samples.map(({ settings }) => settings[k]),
    y: samples.map(({ dips }) => (dips[k]?.frequencyHz ?? NaN) / 1e6),
    style: 'marks',
  };
  return plots.lineFigure([...curves, measured], {
    title: `Resonance of "${name}"`,
    xLabel: `Setting${unit && ` (${unit})`}`,
    yLabel: 'Frequency (MHz)',
  });
}

function coverageBlocks(plots: Plots, table: BiasTable, sweeps: readonly TuningSweep[]): Shown[] {
  const [y, x] = table.axesHz.map((axis) => axis.map((hz) => hz / 1e6));
  const [yLabel, xLabel] = table.channels.map(({ name }) => `${name} (MHz)`);
  const marks = table.samples.flatMap(({ dips: [first, second] }) =>
    first && second ? [[second.frequencyHz / 1e6, first.frequencyHz / 1e6] as const] : [],
  );
  const doubt = ({ reachable, sigmasHz }: TableEntry): number => (reachable ? highest(sigmasHz) / 1e6 : NaN);
  const map = plots.mapFigure(
    { x, y, values: table.entries.map(doubt) },
    { title: 'Reachable pairs', xLabel, yLabel, valueLabel: 'Uncertainty (MHz)', marks },
  );
  return [
    map,
    'Blank pairs are out of reach. Rings mark the sweeps.',
    ...isolationFigure(plots, table, sweeps),
  ];
}

/** At each sweep's higher resonance, against the ratio of the two. */
function isolationFigure(plots: Plots, { samples }: BiasTable, sweeps: readonly TuningSweep[]): Figure[] {
  const transmission = Object.keys(sweeps[0].traces).find((name) => name[1] !== name[2]);
  if (transmission === undefined) return [];
  const points = samples.flatMap(({ dips: [first, second] }, i) => {
    if (!first || !second) return [];
    const [lowHz, highHz] = [first.frequencyHz, second.frequencyHz].sort((a, b) => a - b);
    const at = sweeps[i].frequenciesHz.findIndex((hz) => hz >= highHz);
    return [[highHz / lowHz, -amplitudeToDb(magnitudes(sweeps[i].traces[transmission])[at])]];
  });
  const series = {
    name: transmission,
    x: points.map(([x]) => x),
    y: points.map(([, y]) => y),
    style: 'marks' as const,
  };
  return [
    plots.lineFigure([series], {
      title: 'Isolation at the higher resonance',
      xLabel: 'Ratio of the resonances',
      yLabel: 'Isolation (dB)',
    }),
  ];
}

/** A few sweeps across one channel's range, in dB and on a Smith chart. */
export function sweepFigures(
  plots: Plots,
  { channels, samples, unit }: BiasTable,
  sweeps: readonly TuningSweep[],
  k: number,
): Shown[] {
  const { name, parameter, bandHz } = channels[k];
  const seen = samples.flatMap(({ settings, dips }, i) =>
    dips[k] ? [{ setting: settings[k], dip: dips[k], sweep: sweeps[i] }] : [],
  );
  const distinct = [...new Map(seen.map((one) => [one.setting, one])).values()].sort(
    (a, b) => a.setting - b.setting,
  );
  const count = Math.min(MOST_TRACES, distinct.length);
  const chosen = Array.from(
    { length: count },
    (_, i) => distinct[Math.round((i * (distinct.length - 1)) / (count - 1))],
  );
  const label = (setting: number): string => `${fixed(setting, 1)} ${unit}`;
  const levels = chosen.map(({ setting, sweep: { frequenciesHz, traces } }) => {
    const isShown = (_: number, i: number): boolean =>
      frequenciesHz[i] > bandHz[0] / MARGIN && frequenciesHz[i] < bandHz[1] * MARGIN;
    return {
      name: label(setting),
      x: frequenciesHz.filter(isShown).map((hz) => hz / 1e6),
      y: magnitudes(traces[parameter]).filter(isShown).map(amplitudeToDb),
    };
  });
  const nearer = chosen.map(({ sweep }) => withoutCable(sweep.frequenciesHz, sweep.traces[parameter]));
  const hasCable = nearer.every(Boolean);
  const loops = chosen.map(({ setting, dip, sweep: { frequenciesHz, traces } }, n) => {
    const { re, im } = (hasCable ? nearer[n] : undefined) ?? traces[parameter];
    const isNear = (_: number, i: number): boolean => Math.abs(frequenciesHz[i] / dip.frequencyHz - 1) < 0.03;
    return {
      name: label(setting),
      reflection: { re: re.filter(isNear), im: im.filter(isNear) },
    };
  });
  return [
    plots.lineFigure(levels, {
      title: `${parameter} as "${name}" is tuned`,
      xLabel: 'Frequency (MHz)',
      yLabel: `${parameter} (dB)`,
    }),
    plots.smithFigure(loops, { title: `${parameter} within 3 % of the resonance of "${name}"` }),
    ...(hasCable
      ? ["The cable's delay is taken out of this chart, so each loop may be turned about the centre."]
      : []),
  ];
}
