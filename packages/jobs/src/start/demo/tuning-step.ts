import { amplitudeToDb, lowest, magnitudes } from '@beambench/kernel';
import type { Figure, Series } from '@beambench/plots';
import { tune, type TuneResult } from '@beambench/procedures';
import { onBench } from '../../bench/on-bench.js';
import type { Context } from '../../engine/job.js';
import { benchChoice } from '../../inputs/bench.js';
import { onPage, type Plots, type Table } from '../../report/blocks.js';
import { counted, fixed } from '../../report/words.js';
import { mhz } from '../../tuning/megahertz.js';
import { type Tuned, tunedOf, tuningTable } from '../../tuning/tune/report.js';
import type { DemoStep } from './step.js';

/** In the downlinks of LTE bands 17 and 2. */
const TARGETS_HZ = [740e6, 1960e6];

export async function tuningStep(seed: number, context: Context): Promise<DemoStep<{ tuning: Tuned }>> {
  const bench = await benchChoice.parseAsync('virtual:dual-band');
  const goal = { targetsHz: TARGETS_HZ, release: true, signal: context.signal, verbose: context.verbose };
  const [start, tuned] = await onBench({ bench, seed }, context, { underTest: 'antenna' }, async (opened) => [
    // A tuning keeps only its best trace, so the figure's first one is taken apart.
    await tune(opened, { ...goal, mostSweeps: 1 }),
    await tune(opened, goal),
  ]);
  return {
    result: { tuning: tunedOf(tuned, TARGETS_HZ) },
    heading: 'Tune a dual-band antenna',
    idea: 'Each band of this PIFA has its own varactor (Avser 2015, chapter 2). The targets are in LTE bands 17 and 2.',
    found: `A dual-band antenna was tuned: with no model of it, ${counted(tuned.sweeps, 'sweep')} set its two varactor voltages.`,
    blocks: [
      tuningTable(tuned, TARGETS_HZ),
      onPage((plots) => [matchFigure(plots, start, tuned), stepsTable(tuned)]),
    ],
  };
}

function matchFigure({ lineFigure }: Plots, start: TuneResult, tuned: TuneResult): Figure {
  const curve = (name: string, { sweep }: TuneResult): Series & { x: Float64Array; y: Float64Array } => ({
    name,
    x: sweep.frequenciesHz.map((hz) => hz / 1e6),
    y: magnitudes(sweep.traces.S11).map(amplitudeToDb),
  });
  const curves = [curve('Tuned', tuned), curve('First sweep', start)];
  const bottomDb = 5 * Math.floor(lowest(curves.map(({ y }) => lowest(y))) / 5);
  const targets: Series = {
    name: 'Targets',
    style: 'dashed',
    x: TARGETS_HZ.flatMap((hz) => [hz / 1e6, hz / 1e6, hz / 1e6]),
    y: TARGETS_HZ.flatMap(() => [0, bottomDb, NaN]),
  };
  return lineFigure([...curves, targets], {
    title: 'Match before and after tuning',
    xLabel: 'Frequency (MHz)',
    yLabel: 'S11 (dB)',
    xRange: [600, 2300],
    yRange: [bottomDb, 0],
  });
}

function stepsTable({ channels, samples }: TuneResult): Table {
  return {
    heading: ['Sweep', ...channels.flatMap(({ name }) => [`Bias, ${name}`, `Resonance, ${name}`])],
    rows: samples.map(({ settings, dips }, i) => [
      String(i + 1),
      ...settings.flatMap((volts, k) => [fixed(volts, 3, ' V'), mhz(dips[k]?.frequencyHz)]),
    ]),
  };
}
