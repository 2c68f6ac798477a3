// From a bench's bias source and VNA to what the tuning algorithms need.
import type { Probe } from '@beambench/analysis';
import { type Bench, formatFrequency } from '@beambench/formats';
import type { BiasSource, SParameter, Vna } from '@beambench/instruments';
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

interface ProbeOptions {
  readonly parameters: readonly string[];
  /** Other channels stay as they were found, if that is within their limits. Otherwise they have their safe values. */
  readonly keepsOthers?: boolean;
  readonly signal?: AbortSignal;
}

export interface LiveProbe {
  readonly frequenciesHz: Float64Array;
  /** Sets the tuning channels. */
  readonly set: (settings: readonly number[]) => Promise<number[]>;
  readonly probe: Probe;
}

/** Prepares the VNA, and refuses a sweep that cannot show the bands, before any voltage is set. */
export async function liveProbe(
  bench: Bench,
  { bias, vna }: { bias: BiasSource; vna: Vna },
  channels: readonly TuningChannel[],
  { parameters, keepsOthers = false, signal }: ProbeOptions,
): Promise<LiveProbe> {
  const frequenciesHz = await vna.prepare(parameters as SParameter[]);
  for (const { name, bandHz } of channels) {
    const points = frequenciesHz.filter((hz) => hz >= bandHz[0] && hz <= bandHz[1]).length;
    if (points < LEAST_POINTS) {
      throw new InputError(
        `the VNA's sweep has ${points} points in the band of "${name}" (${bandHz.map(formatFrequency).join(' to ')}), ` +
          `and needs ${LEAST_POINTS}; set its start, stop and points in ${bench.source}`,
      );
    }
  }
  const all = entryFor(bench, 'bias').channels;
  const places = channels.map(({ name }) => all.findIndex((one) => one.name === name));
  const resting = all.map(({ minVolts, maxVolts, safeVolts }, i) => {
    const found = bias.found[i];
    const isKept = keepsOthers && typeof found === 'number' && found >= minVolts && found <= maxVolts;
    return isKept ? found : (safeVolts ?? Math.min(maxVolts, Math.max(minVolts, 0)));
  });
  const set: LiveProbe['set'] = async (settings) => {
    const wanted = resting.map((volts, i) => (places.includes(i) ? settings[places.indexOf(i)] : volts));
    const volts = await bias.setVolts(wanted, signal);
    return places.map((i) => volts[i]);
  };
  const probe: Probe = async (wanted) => {
    const settings = await set(wanted);
    const traces = await vna.sweep(signal);
    return {
      settings,
      frequenciesHz,
      traces: Object.fromEntries(parameters.map((name, i) => [name, traces[i]])),
    };
  };
  return { frequenciesHz, set, probe };
}

export function reflectionsOf(channels: readonly TuningChannel[]): string[] {
  return [...new Set(channels.map(({ parameter }) => parameter))];
}
