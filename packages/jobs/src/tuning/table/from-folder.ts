// A table from a folder of sweeps, with an account of what the sweeps really show.
import { buildTable, followModes, type Mode, samplesOf, trendOf } from '@beambench/analysis';
import { MOST_TABLE_SAMPLES, type Source } from '@beambench/formats';
import { highest, InputError, lowest } from '@beambench/kernel';
import type { MeasuredTable } from '@beambench/procedures';
import type { TuningChannel, TuningSample } from '@beambench/rf';
import type { Loaded } from '../../inputs/loaded.js';
import { counted } from '../../report/words.js';
import { readSweepFolder, requireReflection, type SweepFolder } from '../sweep-folder.js';
import { type Findings, findingsOf } from './findings.js';

interface FolderOptions {
  readonly bandsHz?: readonly (readonly [number, number])[];
  readonly parameters?: readonly string[];
  readonly size: number;
}

export interface FoundTable extends MeasuredTable {
  /** For a folder with one setting. */
  readonly findings?: Findings;
}

export function tableFromFolder(
  files: Loaded<readonly Source[]>,
  options: FolderOptions,
  warn: (message: string) => void,
): FoundTable {
  const [path, folder] = [files.name, readSweepFolder(files)];
  const { sweeps, limits, unit } = folder;
  if (sweeps.length > MOST_TABLE_SAMPLES)
    throw new InputError(
      `${path} holds ${sweeps.length} sweeps, and a table takes at most ${MOST_TABLE_SAMPLES}`,
    );
  const asked = options.parameters?.map((name) => requireReflection(folder, name.toUpperCase()));
  const parameters = asked ?? folder.reflections;
  const modes = limits.length > 1 ? [] : parameters.flatMap((parameter) => followModes(sweeps, parameter));
  const { channels, samples } =
    options.bandsHz || limits.length > 1
      ? inBands(folder, options.bandsHz ?? [], parameters)
      : alongBestMode(folder, modes, path);
  const table = { ...buildTable(channels, samples, options.size, unit), virtual: files.isVirtual };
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
  bands: NonNullable<FolderOptions['bandsHz']>,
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
