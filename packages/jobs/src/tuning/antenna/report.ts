import { amplitudeToDb, magnitudes } from '@beambench/kernel';
import type { Figure, Series } from '@beambench/plots';
import * as rf from '@beambench/rf';
import { type Block, figure, type Plots, type Table } from '../../report/blocks.js';
import { fixed } from '../../report/words.js';
import { type State, sweepOf } from './states.js';

const keyOf = (powerDbm: number): string =>
  `Frequencies are in MHz, and widths are at ${rf.BANDWIDTH_LEVEL_DB} dB. MEMS is the efficiency with capacitors of Q = ${rf.MEMS_Q}.\n` +
  `Pull is how far the other arm can move the resonance. Swing is the peak RF voltage at ${powerDbm} dBm.`;

/** The match, and then what becomes of the power. */
function statesTables(antenna: rf.Antenna, states: readonly State[]): Table[] {
  const bare = (hz: number): string => fixed(hz / 1e6, 1);
  const tableOf = (columns: Record<string, (state: State) => string>): Table => ({
    heading: ['Arm', 'Bias', ...Object.keys(columns)],
    rows: states.map((state) => [
      antenna.arms[state.arm].name,
      state.settings.join(', '),
      ...Object.values(columns).map((cell) => cell(state)),
    ]),
  });
  return [
    tableOf({
      Resonance: ({ resonanceHz }) => bare(resonanceHz),
      Match: ({ matchDb }) => fixed(matchDb, 1, ' dB'),
      Width: ({ bandwidthHz }) => bare(bandwidthHz),
      Q: ({ q }) => fixed(q, 0),
      'Pull ±': ({ pullHz }) => bare(pullHz),
      Isolation: ({ isolationDb }) => fixed(isolationDb, 0, ' dB'),
    }),
    tableOf({
      pF: ({ capacitancePf }) => fixed(capacitancePf, 2),
      'Its Q': ({ capacitorQ }) => (Number.isFinite(capacitorQ) ? fixed(capacitorQ, 0) : '-'),
      Efficiency: ({ efficiency }) => fixed(100 * efficiency, 0, ' %'),
      MEMS: ({ memsEfficiency }) => fixed(100 * memsEfficiency, 0, ' %'),
      Swing: ({ peakVolts }) => fixed(peakVolts, 1, ' V'),
      Reaches: ({ overdrives }) => overdrives.join(', '),
    }),
  ];
}

function matchFigure(plots: Plots, antenna: rf.Antenna, states: readonly State[], arm: number): Figure {
  const [frequenciesHz, port] = [sweepOf(antenna), antenna.feed === 'dual' ? arm + 1 : 1];
  const series = states
    .filter((state) => state.arm === arm)
    .map(({ settings }) => ({
      name: String(settings[arm]),
      x: frequenciesHz.map((hz) => hz / 1e9),
      y: magnitudes(rf.traceOf(rf.antennaNetwork(antenna, settings, frequenciesHz), port, port)).map(
        amplitudeToDb,
      ),
    }));
  const title = `Match at each setting of "${antenna.arms[arm].name}"`;
  return plots.lineFigure(series, { title, xLabel: 'Frequency (GHz)', yLabel: `S${port}${port} (dB)` });
}

export function antennaBlocks(antenna: rf.Antenna, states: readonly State[], powerDbm: number): Block[] {
  const curves = (label: string, value: (state: State) => number): Series[] =>
    antenna.arms.map(({ name }, arm) => {
      const own = states.filter((state) => state.arm === arm);
      return {
        name: name + label,
        x: own.map(({ resonanceHz }) => resonanceHz / 1e9),
        y: own.map(value),
        style: 'line-and-marks',
      };
    });
  const xLabel = 'Resonance (GHz)';
  return [
    ...statesTables(antenna, states),
    keyOf(powerDbm),
    ...antenna.arms.map(({ name }, arm) => figure(name, (plots) => matchFigure(plots, antenna, states, arm))),
    figure('efficiency', ({ lineFigure }) =>
      lineFigure(
        [
          ...curves('', (state) => 100 * state.efficiency),
          ...curves(', MEMS', (state) => 100 * state.memsEfficiency),
        ],
        { title: 'Total efficiency', xLabel, yLabel: 'Efficiency (%)' },
      ),
    ),
    figure('swing', ({ lineFigure }) =>
      lineFigure(
        curves('', ({ peakVolts }) => peakVolts),
        { title: `Peak RF voltage at ${powerDbm} dBm`, xLabel, yLabel: 'Voltage (V)' },
      ),
    ),
  ];
}
