// What a folder of sweeps with one setting really shows: every dip, and how each moves.
import { doubtfulSteps, lowestPoint, type Mode, trendOf } from '@beambench/analysis';
import type { BiasTable, Resonance } from '@beambench/rf';
import type { Block } from '../../report/blocks.js';
import { fixed } from '../../report/words.js';
import { mhz } from '../megahertz.js';
import type { SweepFolder } from '../sweep-folder.js';

export interface Followed extends Pick<Mode, 'parameter' | 'trend'> {
  /** One for each setting. */
  readonly dips: readonly (Resonance | null)[];
}

export interface Findings {
  readonly blocks: readonly Block[];
  readonly result: {
    readonly settings: readonly number[];
    readonly modes: readonly Followed[];
    /** Pairs of settings between which the table's resonance moves by less than two standard deviations. */
    readonly doubtfulSteps: readonly (readonly number[])[];
    readonly deepest: Followed;
  };
}

export function findingsOf(
  { sweeps, unit }: SweepFolder,
  modes: readonly Mode[],
  { channels: [{ parameter, bandHz }], samples }: BiasTable,
): Findings {
  const doubtful = doubtfulSteps(samples.map(({ dips }) => dips[0])).map((i) =>
    [i, i + 1].map((n) => sweeps[n].settings[0]),
  );
  const deepest = sweeps.map((sweep) => lowestPoint(sweep, parameter));
  const cell = (dip?: Resonance): string =>
    dip
      ? `${fixed(dip.frequencyHz / 1e6, 0)} ±${Math.ceil(dip.sigmaHz / 1e6)} (${fixed(dip.levelDb, 0)})`
      : '-';
  const moving = modes.filter(({ trend }) => trend !== 'fixed');
  const columns = [
    ...moving.map((mode, i) => ({ ...mode, name: `${mode.parameter} mode ${i + 1}` })),
    { name: `${parameter} deepest`, dips: deepest, trend: trendOf(deepest) },
  ];
  const still = modes
    .filter(({ trend }) => trend === 'fixed')
    .map((mode) => `${mode.parameter} at ${mhz(mode.dips.find(Boolean)?.frequencyHz, 0)}`);
  const blocks = [
    {
      heading: [unit || 'Setting', ...columns.map(({ name }) => name)],
      rows: [
        ...sweeps.map(({ settings }, i) => [
          String(settings[0]),
          ...columns.map(({ dips }) => cell(dips[i])),
        ]),
        ['Trend', ...columns.map(({ trend }) => trend)],
      ],
    },
    [
      'Dips are in MHz, with one standard deviation, and their level in dB.',
      `The last column is the lowest point of ${parameter}, with half the span that is within 0.5 dB of it.`,
      ...(still.length > 0 ? [`These hardly move: ${still.join(', ')}.`] : []),
      `The table follows ${parameter} between ${mhz(bandHz[0], 0)} and ${mhz(bandHz[1], 0)}; --band chooses another dip.`,
      ...(doubtful.length > 0
        ? [
            `It moves by less than two standard deviations from ${doubtful.map((step) => step.join(' to ')).join(', ')} ${unit}`.trimEnd() +
              '.',
          ]
        : []),
    ].join('\n'),
  ];
  const brief = (dip?: Resonance): Resonance | null =>
    dip ? { frequencyHz: dip.frequencyHz, sigmaHz: dip.sigmaHz, levelDb: dip.levelDb } : null;
  const result = {
    settings: sweeps.map(({ settings }) => settings[0]),
    modes: modes.map((mode) => ({ ...mode, dips: mode.dips.map(brief) })),
    doubtfulSteps: doubtful,
    deepest: { parameter, dips: deepest.map(brief), trend: trendOf(deepest) },
  };
  return { blocks, result };
}
