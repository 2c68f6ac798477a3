import { parseNumber, writeTouchstone } from '@beambench/formats';
import { InputError } from '@beambench/kernel';
import { type Antenna, antennaNetwork } from '@beambench/rf';
import { argument, option } from '../../engine/fields.js';
import { defineJob } from '../../engine/job.js';
import { antennaFile } from '../../inputs/antenna.js';
import { kind, list, output } from '../../inputs/values.js';
import { asFigure, asPage } from '../../report/page.js';
import { mhz } from '../megahertz.js';
import { antennaBlocks } from './report.js';
import { type State, statesOf, sweepOf } from './states.js';

const setting = kind('V', (given) => parseNumber(given, 'V'));
const power = kind('DBM', (given) => parseNumber(given, 'dBm'));

export default defineJob({
  input: {
    antenna: argument('ANTENNA', antennaFile, 'an ANTENNA file'),
    bias: option(
      list(setting).optional(),
      "one voltage, or a bank's state, for each arm (default: the whole range)",
      { value: 'V,V' },
    ),
    powerDbm: option(power.default(20), 'available at the port'),
    out: option(output.optional(), 'a report, a plot of the match, or with --bias a Touchstone file'),
  },

  run(
    {
      antenna: {
        value: { antenna },
      },
      bias,
      powerDbm,
    },
    { warn },
  ) {
    const names = antenna.arms.map(({ name }) => name);
    if (bias && bias.length !== names.length)
      throw new InputError(`give --bias a value for each arm: ${names.join(', ')}`);
    const all = statesOf(antenna, powerDbm, bias);
    const states = all.filter(({ isResonant }) => isResonant);
    for (const problem of [...lostResonances(antenna, all), ...overdriven(antenna, states, powerDbm)])
      warn(problem);
    return {
      result: { powerDbm, states: states.map((state) => ({ ...state, arm: names[state.arm] })) },
      isMet: states.length === all.length,
      antenna,
      states,
    };
  },

  report: ({ antenna, states }, { antenna: file, powerDbm }) => ({
    title: file.shortName,
    blocks: [file.value.description, ...antennaBlocks(antenna, states, powerDbm)],
  }),

  outputs: {
    out: {
      ...asPage,
      ...asFigure(),
      s1p: ({ antenna }, { input }) => touchstoneOf(antenna, input.bias, 1),
      s2p: ({ antenna }, { input }) => touchstoneOf(antenna, input.bias, 2),
    },
  },
});

function lostResonances({ arms }: Antenna, states: readonly State[]): string[] {
  return arms.flatMap(({ name, bandHz }, arm) => {
    const lost = states.filter((state) => state.arm === arm && !state.isResonant);
    if (lost.length === 0) return [];
    return (
      `"${name}" has no resonance near ${bandHz.map((hz) => mhz(hz, 0)).join(' to ')} at a bias of ` +
      `${lost.map(({ settings }) => settings[arm]).join(', ')}; change its lengths or its band`
    );
  });
}

function overdriven({ arms }: Antenna, states: readonly State[], powerDbm: number): string[] {
  return ['forward bias', 'breakdown'].flatMap((limit) => {
    const names = new Set(
      states.filter(({ overdrives }) => overdrives.includes(limit)).map(({ arm }) => arms[arm].name),
    );
    return names.size > 0
      ? `at ${powerDbm} dBm, bias and RF swing reach ${limit} on ${[...names].join(' and ')}`
      : [];
  });
}

function touchstoneOf(antenna: Antenna, bias: readonly number[] | undefined, ports: number): string {
  if (!bias) throw new InputError('a Touchstone file holds only one setting; give --bias');
  const network = antennaNetwork(antenna, bias, sweepOf(antenna));
  if (network.ports === ports) return writeTouchstone(network);
  throw new InputError(`this antenna's Touchstone file must end in .s${network.ports}p`);
}
