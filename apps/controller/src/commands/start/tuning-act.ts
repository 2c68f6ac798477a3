import { amplitudeToDb, lowest, magnitudes } from '@beambench/kernel';
import { type Figure, lineFigure, type Series, type TextTable } from '@beambench/plots';
import { tune, type TuneResult } from '@beambench/procedures';
import type { Session } from '../../session.js';
import { counted, fixed, table } from '../../terminal/text.js';
import { mhz, withAntennaBench } from '../tuning/inputs.js';
import { tuningJson, tuningTable } from '../tuning/tune.js';
import type { Act } from './act.js';

const HEADING = '3. Tune a dual-band antenna';
/** In the downlinks of LTE bands 17 and 2. */
const TARGETS_HZ = [740e6, 1960e6];

export async function tuningAct(seed: number, session: Session): Promise<Act> {
  const goal = { targetsHz: TARGETS_HZ, release: true, signal: session.signal, verbose: session.verbose };
  const [start, tuned] = await withAntennaBench(
    { bench: 'virtual:dual-band', seed },
    session,
    async (bench) => [
      // A tuning keeps only its best trace, so the figure's first one is taken apart.
      await tune(bench, { ...goal, mostSweeps: 1 }),
      await tune(bench, goal),
    ],
  );
  const found = `With no model of the antenna, ${counted(tuned.sweeps, 'sweep')} set its two varactor voltages.`;
  return {
    json: { tuning: tuningJson(tuned, TARGETS_HZ) },
    text: `${HEADING}\n${found}\n${table(tuningTable(tuned, TARGETS_HZ))}`,
    sections: [
      {
        heading: HEADING,
        blocks: [
          'Each band of this PIFA has its own varactor (Avser 2015, chapter 2). The targets are in LTE bands 17 and 2. ' +
            found,
          tuningTable(tuned, TARGETS_HZ),
          matchFigure(start, tuned),
          stepsTable(tuned),
        ],
      },
    ],
  };
}

function matchFigure(start: TuneResult, tuned: TuneResult): Figure {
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

function stepsTable({ channels, samples }: TuneResult): TextTable {
  return {
    heading: ['Sweep', ...channels.flatMap(({ name }) => [`Bias, ${name}`, `Resonance, ${name}`])],
    rows: samples.map(({ settings, dips }, i) => [
      String(i + 1),
      ...settings.flatMap((volts, k) => [fixed(volts, 3, ' V'), mhz(dips[k]?.frequencyHz)]),
    ]),
  };
}
