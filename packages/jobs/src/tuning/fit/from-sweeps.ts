// The figures that a folder of sweeps gives a circuit to fit.
import { measurementsOf } from '@beambench/analysis';
import type { Source } from '@beambench/formats';
import { InputError } from '@beambench/kernel';
import { type Antenna, capacitorOf, type Measurement } from '@beambench/rf';
import type { Loaded } from '../../inputs/loaded.js';
import { counted } from '../../report/words.js';
import { readSweepFolder, requireReflection } from '../sweep-folder.js';

/** More would only slow the fit. */
const MOST_SWEEPS = 16;

/** An arm that stayed at one setting. */
export interface Held {
  readonly arm: string;
  readonly setting: number;
}

export function fromSweeps(
  start: Antenna,
  files: Loaded<readonly Source[]>,
  hold?: Held,
): { antenna: Antenna; measured: Measurement[] } {
  const folder = readSweepFolder(files);
  const varied = start.arms.flatMap(({ name }, arm) => (name === hold?.arm ? [] : [arm]));
  if (varied.length !== folder.limits.length) {
    throw new InputError(
      `the names in ${files.name} carry ${counted(folder.limits.length, 'setting')}, but the arms are ` +
        `${start.arms.map(({ name }) => name).join(', ')}; --hold ARM=V names an arm that was not varied`,
    );
  }
  const channels = varied.map((arm, k) => ({
    ...start.arms[arm],
    parameter: requireReflection(folder, start.feed === 'dual' && arm === 1 ? 'S22' : 'S11'),
    limits: folder.limits[k],
  }));
  const stride = Math.max(1, (folder.sweeps.length - 1) / (MOST_SWEEPS - 1));
  const sweeps = folder.sweeps.filter((_, i) => Math.round(Math.round(i / stride) * stride) === i);

  // Sweeps over fixed capacitors become the states of a bank.
  const states = varied.map((_, k) =>
    [...new Set(sweeps.map(({ settings }) => settings[k]))].sort((a, b) => a - b),
  );
  const isBank = folder.unit === 'pF';
  const arms = start.arms.map((arm, i) => {
    const { seriesOhm, q, packageNh } = capacitorOf(start, i);
    const statesPf = states[varied.indexOf(i)];
    return isBank && varied.includes(i)
      ? { ...arm, capacitor: { kind: 'bank' as const, statesPf, seriesOhm, q, packageNh } }
      : arm;
  });
  const measured = measurementsOf(channels, sweeps).map((one) => ({
    ...one,
    settings: arms.map((_, arm) => {
      const k = varied.indexOf(arm);
      if (k < 0) return hold?.setting ?? 0;
      return isBank ? states[k].indexOf(one.settings[k]) : one.settings[k];
    }),
  }));
  return { antenna: { ...start, arms }, measured };
}
