// A table from a folder of sweeps, with an account of what the sweeps really show.
import {
  buildTable,
  doubtfulSteps,
  followModes,
  lowestPoint,
  type Mode,
  samplesOf,
  trendOf,
} from '@beambench/analysis';
import { MOST_TABLE_SAMPLES } from '@beambench/formats';
import { highest, InputError, lowest } from '@beambench/kernel';
import type { TextTable } from '@beambench/plots';
import type { MeasuredTable } from '@beambench/procedures';
import type { BiasTable, Resonance, TuningChannel, TuningSample } from '@beambench/rf';
import { counted, fixed } from '../../terminal/text.js';
import { mhz } from './inputs.js';
import { readSweepFolder, requireReflection, type SweepFolder } from './sweep-folder.js';

export interface OfflineOptions {
  readonly band?: readonly (readonly [number, number])[];
  readonly parameter?: readonly string[];
  readonly size: number;
}

export interface OfflineTable extends MeasuredTable {
  /** For a folder with one setting. */
  readonly findings?: { readonly blocks: readonly (string | TextTable)[]; readonly json: object };
}

export async function tableFromFolder(
  path: string,
  options: OfflineOptions,
  warn: (message: string) => void,
): Promise<OfflineTable> {
  const folder = await readSweepFolder(path);
  const { sweeps, limits, unit } = folder;
  if (sweeps.length > MOST_TABLE_SAMPLES)
    throw new InputError(
      `${path} holds ${sweeps.length} sweeps, and a table takes at most ${MOST_TABLE_SAMPLES}`,
    );
  const asked = options.parameter?.map((name) => requireReflection(folder, name.toUpperCase()));
  const parameters = asked ?? folder.reflections;
  const modes = limits.length > 1 ? [] : parameters.flatMap((parameter) => followModes(sweeps, parameter));
  const { channels, samples } =
    options.band || limits.length > 1
      ? inBands(folder, options.band ?? [], parameters)
      : alongBestMode(folder, modes, path);
  const table = buildTable(channels, samples, options.size, unit);
  if (limits.length > 1) return { table, sweeps };

  const trend = trendOf(samples.map(({ dips }) => dips[0]));
  if (trend !== 'rises' && trend !== 'falls')
    warn(
      `the resonance in the table ${trend === 'fixed' ? 'hardly moves' : 'does not move steadily'} with the setting`,
    );
  return { table, sweeps, findings: findingsOf(folder, modes, table) };
}

interface Chosen {
  readonly channels: TuningChannel[];
  readonly samples: TuningSample[];
}

function inBands(
  { sweeps, limits }: SweepFolder,
  bands: NonNullable<OfflineOptions['band']>,
  parameters: readonly string[],
): Chosen {
  if (bands.length !== limits.length)
    throw new InputError(
      `the files' names carry ${counted(limits.length, 'setting')}; give one --band LOW:HIGH for each`,
    );
  const names = bands.length === 1 ? ['main'] : bands[0][0] < bands[1][0] ? ['low', 'high'] : ['high', 'low'];
  const channels = bands.map((bandHz, k) => ({
    name: names[k],
    parameter: parameters.at(k) ?? parameters[0],
    bandHz,
    limits: limits[k],
  }));
  return { channels, samples: samplesOf(channels, sweeps) };
}

/** Of the modes that the setting moves, the one that is seen most often. */
function alongBestMode({ sweeps, limits }: SweepFolder, modes: readonly Mode[], path: string): Chosen {
  const seenIn = ({ dips }: Mode): number[] => dips.flatMap((dip) => dip?.frequencyHz ?? []);
  const travel = (mode: Mode): number => highest(seenIn(mode)) / lowest(seenIn(mode));
  const best = modes
    .filter(({ trend }) => trend !== 'fixed')
    .sort((a, b) => seenIn(b).length - seenIn(a).length || travel(b) - travel(a))
    .at(0);
  if (!best)
    throw new InputError(`no dip in ${path} moves with the setting; give a --band to follow one anyway`);
  const bandHz = [0.95 * lowest(seenIn(best)), 1.05 * highest(seenIn(best))] as const;
  return {
    channels: [{ name: 'main', parameter: best.parameter, bandHz, limits: limits[0] }],
    samples: sweeps.map(({ settings }, i) => ({ settings, dips: [best.dips[i]] })),
  };
}

function findingsOf(
  { sweeps, unit }: SweepFolder,
  modes: readonly Mode[],
  { channels: [{ parameter, bandHz }], samples }: BiasTable,
): OfflineTable['findings'] {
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
  const json = {
    settings: sweeps.map(({ settings }) => settings[0]),
    modes: modes.map((mode) => ({ ...mode, dips: mode.dips.map(brief) })),
    doubtfulSteps: doubtful,
    deepest: { parameter, dips: deepest.map(brief), trend: trendOf(deepest) },
  };
  return { blocks, json };
}
