import { parseNumber, writeTouchstone } from '@beambench/formats';
import { amplitudeToDb, highest, InputError, lowest, magnitudes, steps } from '@beambench/kernel';
import type * as Plots from '@beambench/plots';
import * as rf from '@beambench/rf';
import type { Command } from 'commander';
import { figureWriters } from '../../figure-writers.js';
import { prepareOutput, wrote } from '../../files.js';
import { optionReader } from '../../options.js';
import { EXIT, type Session } from '../../session.js';
import { fixed, paragraphs, table } from '../../terminal/text.js';
import { pageWriter } from '../design/writers.js';
import { antennaPath, loadAntenna, mhz, THESIS_ANTENNAS } from './inputs.js';

interface Options {
  readonly bias?: number[];
  readonly power: number;
  readonly out?: string;
}

interface State extends Omit<rf.ArmFigures, 'peakVoltsAt1W'> {
  readonly arm: number;
  readonly settings: readonly number[];
  readonly memsEfficiency: number;
  readonly pullHz: number;
  readonly peakVolts: number;
  readonly overdrives: readonly string[];
}

export function define(command: Command, session: Session): void {
  const settings = optionReader((text) => text.split(',').map((part) => parseNumber(part, 'V')));
  command
    .argument('<ANTENNA>', `an ANTENNA file, or ${THESIS_ANTENNAS.join(', ')}`)
    .option(
      '--bias <V,V>',
      "one voltage, or a bank's state, for each arm (default: the whole range)",
      settings,
    )
    .option(
      '--power <DBM>',
      'available at the port',
      optionReader((text) => parseNumber(text, 'dBm')),
      20,
    )
    .option('--out <FILE>', '.html, .svg or .png; with --bias, also .s1p or .s2p')
    .action((name: string, options: Options) => run(name, options, session));
}

async function run(name: string, { bias, power, out }: Options, session: Session): Promise<void> {
  const { antenna, description } = await loadAntenna(name);
  if (bias && bias.length !== antenna.arms.length)
    throw new InputError(
      `give --bias a value for each arm: ${antenna.arms.map((arm) => arm.name).join(', ')}`,
    );
  const touchstone = bias && {
    [antenna.feed === 'dual' ? 's2p' : 's1p']: () =>
      writeTouchstone(rf.antennaNetwork(antenna, bias, sweepOf(antenna))),
  };
  const save = await prepareOutput<State[]>(
    out,
    {
      ...figureWriters((plots, states: State[]) => matchFigure(plots, antenna, states, 0)),
      ...pageWriter(name, (plots, states: State[]) => [
        description ?? '',
        ...reportOf(plots, antenna, states, power),
      ]),
      ...touchstone,
    },
    [antennaPath(name)],
  );

  const middle = antenna.arms.map((_, arm) => rf.settingsOf(antenna, arm)).map((all) => all[all.length >> 1]);
  const all = antenna.arms.flatMap((_, arm) =>
    (bias ? [bias] : rf.settingsOf(antenna, arm).map((setting) => middle.with(arm, setting))).map(
      (settings) => stateOf(antenna, settings, arm, power),
    ),
  );
  const states = all.filter(({ isResonant }) => isResonant);
  antenna.arms.forEach(({ name, bandHz }, arm) => {
    const lost = all.filter((state) => state.arm === arm && !state.isResonant);
    if (lost.length === 0) return;
    session.warn(
      `"${name}" has no resonance near ${bandHz.map((hz) => mhz(hz, 0)).join(' to ')} at a bias of ` +
        `${lost.map(({ settings }) => settings[arm]).join(', ')}; change its lengths or its band`,
    );
  });
  await save(states);
  for (const kind of ['forward bias', 'breakdown']) {
    const arms = new Set(
      states.filter(({ overdrives }) => overdrives.includes(kind)).map(({ arm }) => antenna.arms[arm].name),
    );
    if (arms.size > 0)
      session.warn(`at ${power} dBm, bias and RF swing reach ${kind} on ${[...arms].join(' and ')}`);
  }
  session.answer({
    json: {
      powerDbm: power,
      states: states.map((state) => ({ ...state, arm: antenna.arms[state.arm].name })),
    },
    text: paragraphs(
      description,
      ...statesTables(antenna, states).map((one) => table(one)),
      keyOf(power),
      wrote(out),
    ),
    exitCode: states.length < all.length ? EXIT.unmet : EXIT.done,
  });
}

function stateOf(antenna: rf.Antenna, settings: readonly number[], arm: number, powerDbm: number): State {
  const figures = rf.armFigures(antenna, settings, arm);
  const { peakVoltsAt1W, ...shown } = figures;
  const peakVolts = rf.peakVoltsAt(figures, powerDbm);
  return {
    arm,
    settings,
    ...shown,
    memsEfficiency: rf.memsEfficiency(antenna, settings, arm),
    pullHz: rf.pullHz(antenna, settings[arm], arm),
    peakVolts,
    overdrives: rf.overdrives(rf.capacitorOf(antenna, arm), settings[arm], peakVolts),
  };
}

const keyOf = (powerDbm: number): string =>
  `Frequencies are in MHz, and widths are at ${rf.BANDWIDTH_LEVEL_DB} dB. MEMS is the efficiency with capacitors of Q = ${rf.MEMS_Q}.\n` +
  `Pull is how far the other arm can move the resonance. Swing is the peak RF voltage at ${powerDbm} dBm.`;

/** The match, and then what becomes of the power. */
function statesTables(antenna: rf.Antenna, states: readonly State[]): Plots.TextTable[] {
  const bare = (hz: number): string => mhz(hz).replace(' MHz', '');
  const tableOf = (columns: Record<string, (state: State) => string>): Plots.TextTable => ({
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

function sweepOf({ arms }: rf.Antenna): Float64Array {
  const edgesHz = arms.flatMap(({ bandHz }) => bandHz);
  const [fromHz, toHz] = [0.85 * lowest(edgesHz), 1.05 * highest(edgesHz)];
  return steps(fromHz, toHz, (toHz - fromHz) / 800);
}

function matchFigure(
  plots: typeof Plots,
  antenna: rf.Antenna,
  states: readonly State[],
  arm: number,
): Plots.Figure {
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

function reportOf(
  plots: typeof Plots,
  antenna: rf.Antenna,
  states: readonly State[],
  powerDbm: number,
): Plots.Block[] {
  const curves = (label: string, value: (state: State) => number): Plots.Series[] =>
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
    ...antenna.arms.map((_, arm) => matchFigure(plots, antenna, states, arm)),
    plots.lineFigure(
      [
        ...curves('', (state) => 100 * state.efficiency),
        ...curves(', MEMS', (state) => 100 * state.memsEfficiency),
      ],
      { title: 'Total efficiency', xLabel, yLabel: 'Efficiency (%)' },
    ),
    plots.lineFigure(
      curves('', ({ peakVolts }) => peakVolts),
      { title: `Peak RF voltage at ${powerDbm} dBm`, xLabel, yLabel: 'Voltage (V)' },
    ),
  ];
}
