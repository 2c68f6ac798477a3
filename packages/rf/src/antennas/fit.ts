import { InputError, sum } from '@beambench/kernel';
import { Matrix, solve } from 'ml-matrix';
import type { Antenna } from './circuit.js';
import {
  armFigures,
  type ArmFigures,
  memsEfficiency,
  peakVoltsAt,
  pullHz,
  worstIsolationDb,
} from './figures.js';

/** What can be measured on one arm. */
export const MEASURABLES = [
  'resonanceMhz',
  'bandwidthMhz',
  'matchDb',
  'q',
  'efficiencyPercent',
  'memsEfficiencyPercent',
  'isolationDb',
  'worstIsolationDb',
  'pullMhz',
  'peakVoltsAt20Dbm',
  'capacitancePf',
] as const;

export interface Measurement {
  /** By name. */
  readonly arm: string;
  /** One for each arm. */
  readonly settings: readonly number[];
  readonly figure: (typeof MEASURABLES)[number];
  readonly value: number;
  /** The miss that counts as one unit of error. */
  readonly tolerance: number;
  /** Makes the value a limit, which costs nothing while it holds. */
  readonly bound?: 'least' | 'most';
}

export interface Residual extends Measurement {
  readonly model: number;
  /** In tolerances. */
  readonly miss: number;
}

/** A parameter that moves by a factor of e from its start costs as much as a miss of this many tolerances. */
const STIFFNESS = 0.3;
const MOST_ITERATIONS = 60;
const NUDGE = 1e-4;
/** Any other parameter may take any value above zero. */
const RANGES: Partial<Record<string, readonly [number, number]>> = {
  permittivity: [1, 200],
  radiationExponent: [0, 8],
};

export function residualsOf(antenna: Antenna, measurements: readonly Measurement[]): Residual[] {
  const known = new Map<string, ArmFigures>();
  return measurements.map((measurement) => {
    const { settings, figure, value, tolerance, bound } = measurement;
    const arm = antenna.arms.findIndex(({ name }) => name === measurement.arm);
    const key = [arm, ...settings].join();
    const at = known.get(key) ?? armFigures(antenna, settings, arm);
    known.set(key, at);
    const model = {
      resonanceMhz: () => at.resonanceHz / 1e6,
      bandwidthMhz: () => at.bandwidthHz / 1e6,
      matchDb: () => at.matchDb,
      efficiencyPercent: () => 100 * at.efficiency,
      q: () => at.q,
      memsEfficiencyPercent: () => 100 * memsEfficiency(antenna, settings, arm),
      isolationDb: () => at.isolationDb ?? 0,
      worstIsolationDb: () => worstIsolationDb(antenna, settings, arm),
      pullMhz: () => pullHz(antenna, settings[arm], arm) / 1e6,
      peakVoltsAt20Dbm: () => peakVoltsAt(at, 20),
      capacitancePf: () => at.capacitancePf,
    }[figure]();
    const holds = (bound === 'least' && model >= value) || (bound === 'most' && model <= value);
    return { ...measurement, model, miss: holds ? 0 : (model - value) / tolerance };
  });
}

/** The object that holds a parameter such as `shortNh`, `capacitor.m` or `low.outerMm`, and its key there. */
function locate(antenna: Antenna, path: string): [holder: Record<string, number>, key: string] {
  const names = path.split('.');
  const key = names.pop() ?? '';
  let holder: unknown = antenna;
  for (const name of names) {
    const arm = holder === antenna ? antenna.arms.find((one) => one.name === name) : undefined;
    holder = arm ?? (holder as Record<string, unknown> | undefined)?.[name];
  }
  const value = (holder as Record<string, unknown> | undefined)?.[key];
  if (typeof value !== 'number' || !(value > 0)) {
    throw new InputError(
      `cannot fit "${path}": name a number that is above zero, such as shortNh or ${antenna.arms[0].name}.outerMm`,
    );
  }
  return [holder as Record<string, number>, key];
}

/** Works on logarithms, which keeps every parameter positive and puts all on one scale. */
function scaled(antenna: Antenna, free: readonly string[], logs: readonly number[], digits = 15): Antenna {
  const copy = JSON.parse(JSON.stringify(antenna)) as Antenna;
  free.forEach((path, i) => {
    const [holder, key] = locate(copy, path);
    const [least, most] = RANGES[key] ?? [0, Infinity];
    holder[key] = Math.min(
      most,
      Math.max(least, Number((holder[key] * Math.exp(logs[i])).toPrecision(digits))),
    );
  });
  return copy;
}

/**
 * Moves the `free` parameters until the model gives the measured figures, by Levenberg and Marquardt's method.
 * There are usually more parameters than the figures can fix, so each is tied loosely to its start.
 * It never takes a step uphill, as ml-levenberg-marquardt does, since that can lose a resonance for good.
 */
export function fitAntenna(
  start: Antenna,
  free: readonly string[],
  measurements: readonly Measurement[],
): Antenna {
  const misses = (logs: readonly number[]): number[] => [
    ...residualsOf(scaled(start, free, logs), measurements).map(({ miss }) => miss),
    ...logs.map((log) => STIFFNESS * log),
  ];
  const costOf = (values: readonly number[]): number => sum(values.map((value) => value ** 2));
  let logs = free.map(() => 0);
  let now = misses(logs);
  let damping = 100;
  for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    const slopes = new Matrix(
      logs.map((log, i) => misses(logs.with(i, log + NUDGE)).map((miss, j) => (miss - now[j]) / NUDGE)),
    );
    const [curvature, gradient] = [slopes.mmul(slopes.transpose()), slopes.mmul(Matrix.columnVector(now))];
    const before = costOf(now);
    while (costOf(now) === before && damping < 1e7) {
      const step = solve(Matrix.eye(free.length).mul(damping).add(curvature), gradient);
      const trial = logs.map((log, i) => log - step.get(i, 0));
      const then = misses(trial);
      if (costOf(then) < before) [logs, now, damping] = [trial, then, damping / 4];
      else damping *= 4;
    }
    if (before - costOf(now) < 5e-4 * before) break;
  }
  return scaled(start, free, logs, 5);
}
