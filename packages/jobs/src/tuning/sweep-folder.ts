import { basename } from 'node:path';
import type { TuningSweep } from '@beambench/analysis';
import { readNetwork, readSweep, type Source } from '@beambench/formats';
import { highest, InputError, lowest } from '@beambench/kernel';
import { measuredTerms, type Network, traceOf } from '@beambench/rf';
import { fileKind, type Loaded } from '../inputs/loaded.js';

/** A number with its unit, as in `bias_2.5V_10V.s2p`. */
const SETTING = /(\d+(?:[.,p]\d+)?)[ _-]?(v|pf)(?![a-z])/gi;
const UNITS: Partial<Record<string, string>> = { voltage: 'V', capacitance: 'pF', v: 'V', pf: 'pF' };

/** The comment with which the sweeps of a virtual bench begin. */
const VIRTUAL = '! Made on a virtual bench';

export const biasSweeps = fileKind({
  value: 'FOLDER',
  folder: (sources) => sources,
  isVirtual: (sources) => sources.some(({ content }) => Buffer.from(content).includes(VIRTUAL)),
});

export interface SweepFolder {
  /** `V`, `pF`, or nothing if the names do not say. */
  readonly unit: string;
  /** In the order of their settings. */
  readonly sweeps: readonly TuningSweep[];
  /** For each setting, the least and the greatest. */
  readonly limits: readonly (readonly [number, number])[];
  /** The reflections that every file holds. */
  readonly reflections: readonly string[];
}

/** Touchstone files whose names carry one setting, or two. */
export function readSweepFolder({ name: folder, value: sources }: Loaded<readonly Source[]>): SweepFolder {
  if (sources.length < 2) throw new InputError(`${folder} holds one sweep, and at least two are needed`);
  const { unit, steps } = withTwoSettings(sources) ?? withOneSetting(sources);
  const sweeps = steps.map(({ settings, network }): TuningSweep => {
    const traces = measuredTerms(network).map(
      ({ toPort, fromPort }) => [`S${toPort}${fromPort}`, traceOf(network, toPort, fromPort)] as const,
    );
    return { settings, frequenciesHz: network.frequenciesHz, traces: Object.fromEntries(traces) };
  });
  const limits = steps[0].settings.map((_, k) => {
    const values = steps.map(({ settings }) => settings[k]);
    return [lowest(values), highest(values)] as const;
  });
  const isReflection = (name: string): boolean =>
    name[1] === name[2] && sweeps.every(({ traces }) => name in traces);
  return { unit, sweeps, limits, reflections: Object.keys(sweeps[0].traces).filter(isReflection) };
}

interface Steps {
  readonly unit: string;
  readonly steps: readonly { settings: number[]; network: Network }[];
}

function withOneSetting(sources: readonly Source[]): Steps {
  const { variable, steps } = readSweep(sources);
  return {
    unit: UNITS[variable] ?? '',
    steps: steps.map(({ value, network }) => ({ settings: [value], network })),
  };
}

function withTwoSettings(sources: readonly Source[]): Steps | undefined {
  const matches = sources.map(({ name }) => [...basename(name).matchAll(SETTING)]);
  const units = new Set(matches.flat().map((match) => match[2].toLowerCase()));
  if (units.size !== 1 || matches.some(({ length }) => length !== 2)) return undefined;
  const values = matches.map((pair) => pair.map((match) => Number(match[1].replace(/[,p]/i, '.'))));
  if ([0, 1].some((k) => values.every((pair) => pair[k] === values[0][k]))) return undefined;
  const steps = sources.map((source, i) => ({ settings: values[i], network: readNetwork(source) }));
  return {
    unit: UNITS[[...units][0]] ?? '',
    steps: steps.sort((a, b) => a.settings[0] - b.settings[0] || a.settings[1] - b.settings[1]),
  };
}

export function requireReflection({ reflections }: SweepFolder, parameter: string): string {
  if (reflections.includes(parameter)) return parameter;
  throw new InputError(
    `the sweeps have no reflection ${parameter}; they have ${reflections.join(', ') || 'none'}`,
  );
}
