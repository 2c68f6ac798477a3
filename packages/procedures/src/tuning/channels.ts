import { type Bench, formatFrequency } from '@beambench/formats';
import type { SParameter } from '@beambench/instruments';
import { InputError } from '@beambench/kernel';
import type { TuningChannel } from '@beambench/rf';
import { entryFor } from '../bench/connect.js';

const LEAST_POINTS = 21;

/** The bias channels that have a `band`, or only the one that is named. */
export function tuningChannels(bench: Bench, only?: string): TuningChannel[] {
  entryFor(bench, 'vna');
  const all = entryFor(bench, 'bias').channels;
  if (only !== undefined && !all.some(({ name }) => name === only)) {
    const names = all.map(({ name }) => name).join(', ');
    throw new InputError(`${bench.source} has no bias channel "${only}"; it has ${names}`);
  }
  const channels = all.flatMap(({ name, parameter = 'S11', bandHz, minVolts, maxVolts }): TuningChannel[] => {
    if (!bandHz || (only !== undefined && name !== only)) return [];
    if (parameter[1] !== parameter[2])
      throw new InputError(`${bench.source}: "${name}" needs a reflection such as S11, not ${parameter}`);
    return [{ name, parameter, bandHz, limits: [minVolts, maxVolts] }];
  });
  if (channels.length < 1 || channels.length > 2) {
    throw new InputError(
      `tuning needs one or two bias channels with a band, such as "band: [0.7 GHz, 1.1 GHz]", ` +
        `and ${bench.source} has ${channels.length}`,
    );
  }
  return channels;
}

/** Refuses a sweep that cannot show the bands. */
export function requirePoints(
  bench: Bench,
  channels: readonly TuningChannel[],
  frequenciesHz: Float64Array,
): void {
  for (const { name, bandHz } of channels) {
    const points = frequenciesHz.filter((hz) => hz >= bandHz[0] && hz <= bandHz[1]).length;
    if (points < LEAST_POINTS) {
      throw new InputError(
        `the VNA's sweep has ${points} points in the band of "${name}" (${bandHz.map(formatFrequency).join(' to ')}), ` +
          `and needs ${LEAST_POINTS}; set its start, stop and points in ${bench.source}`,
      );
    }
  }
}

export function reflectionsOf(channels: readonly TuningChannel[]): SParameter[] {
  return [...new Set(channels.map(({ parameter }) => parameter as SParameter))];
}
