// Whether a tunable antenna can serve an LTE band or an aggregated pair.
import { amplitudeToDb, highest, lowest, sum } from '@beambench/kernel';
import {
  carrierChannels,
  type CarrierEntry,
  type Carriers,
  harmonicsOf,
  type TuningChannel,
} from '@beambench/rf';
import { spread, type TuningSweep } from './channels.js';
import type { Surface } from './surface.js';
import { tableEntryFor, reachOf } from './table.js';

export interface CarrierRule {
  /** Of an LTE channel. */
  readonly widthHz: number;
  /** The worst match that counts as covered. */
  readonly matchDb: number;
}

type Span = readonly [lowHz: number, highHz: number];

/** A band this far outside every channel's belongs to none of them. */
const NEAR_BAND = 1.1;
/** How far from 2 the ratio of the resonances may be, to count as an octave. */
const OCTAVE_SLACK = 0.1;

export interface CarrierPlan {
  /** For each tuning channel, the LTE channels that its resonance must match. */
  readonly spansHz: readonly (readonly Span[])[];
  /** The middle of those; or, for a channel with nothing to do, of its own band. */
  readonly targetsHz: readonly number[];
  /** Bands that lie near no channel's. */
  readonly strays: readonly number[];
}

/** Gives each carrier to the channel whose band is nearest. */
export function planCarriers(
  channels: readonly TuningChannel[],
  carriers: Carriers,
  widthHz: number,
): CarrierPlan {
  const needs = carrierChannels(carriers, widthHz);
  const owners = needs.map((spans) => {
    const hz = middleOf(spans.flat());
    const distances = channels.map(({ bandHz: [low, high] }) => Math.max(low / hz, hz / high));
    return lowest(distances) < NEAR_BAND ? distances.indexOf(lowest(distances)) : -1;
  });
  const spansHz = channels.map((_, k) => needs.filter((_spans, i) => owners[i] === k).flat());
  return {
    spansHz,
    targetsHz: spansHz.map((spans, k) => middleOf(spans.length > 0 ? spans.flat() : channels[k].bandHz)),
    strays: carriers.filter((_, i) => owners[i] < 0),
  };
}

const middleOf = (valuesHz: readonly number[]): number => (lowest(valuesHz) + highest(valuesHz)) / 2;

/** The highest level of a parameter in the spans, read at `scale` times their frequencies. NaN outside the sweep. */
export function worstLevelDb(
  sweep: TuningSweep,
  parameter: string,
  spans: readonly Span[],
  scale = 1,
): number {
  const [f, { re, im }] = [sweep.frequenciesHz, sweep.traces[parameter]];
  const sizeAt = (hz: number): number => {
    const i = f.findIndex((value, n) => n > 0 && value >= hz);
    if (i < 0 || hz < f[0]) return NaN;
    const share = (hz - f[i - 1]) / (f[i] - f[i - 1]);
    return (1 - share) * Math.hypot(re[i - 1], im[i - 1]) + share * Math.hypot(re[i], im[i]);
  };
  const sizes = spans.flatMap(([low, high]) =>
    [0, 0.25, 0.5, 0.75, 1].map((share) => sizeAt(scale * (low + share * (high - low)))),
  );
  return amplitudeToDb(Math.max(...sizes));
}

/** A surface, and the sweep behind each of its samples. */
export interface Survey {
  readonly surface: Surface;
  readonly sweeps: readonly TuningSweep[];
}

/** Estimates the match from the nearest sweep, slid along the frequency axis to the wanted resonance. */
export function coverCarriers(survey: Survey, carriers: Carriers, rule: CarrierRule): CarrierEntry {
  const { channels } = survey.surface;
  const { spansHz, targetsHz, strays } = planCarriers(channels, carriers, rule.widthHz);
  const harmonics = harmonicsOf(carriers);
  if (strays.length > 0) {
    const problem = `no resonance tunes near band ${strays.join(' or ')}`;
    return { carriers, covered: false, problem, isNearOctave: false, harmonics };
  }
  const entry = tableEntryFor(survey.surface, targetsHz);
  const levelsDb = (parameterOf: (channel: TuningChannel) => string): number[] =>
    channels.map((channel, k) => {
      if (spansHz[k].length === 0) return -Infinity;
      const { sweep, resonanceHz } = nearestSweep(survey, k, entry.settings);
      return worstLevelDb(sweep, parameterOf(channel), spansHz[k], resonanceHz / entry.expectedHz[k]);
    });
  const matchesDb = levelsDb(({ parameter }) => parameter);
  const matchDb = Math.max(...matchesDb);
  const transmission = Object.keys(survey.sweeps[0].traces).find((name) => name[1] !== name[2]);
  const isolationDb = transmission === undefined ? NaN : -Math.max(...levelsDb(() => transmission));
  const ratio = highest(entry.expectedHz) / lowest(entry.expectedHz);
  const worst = matchesDb.findIndex((levelDb) => !(levelDb <= rule.matchDb));
  return {
    carriers,
    covered: worst < 0,
    problem: worst < 0 ? undefined : problemOf(survey.surface, worst, spansHz[worst]),
    entry,
    matchDb: Number.isNaN(matchDb) ? undefined : matchDb,
    isolationDb: Number.isNaN(isolationDb) ? undefined : isolationDb,
    isNearOctave: spansHz.every(({ length }) => length > 0) && Math.abs(ratio / 2 - 1) < OCTAVE_SLACK,
    harmonics,
  };
}

function nearestSweep(
  { surface, sweeps }: Survey,
  k: number,
  wanted: readonly number[],
): { sweep: TuningSweep; resonanceHz: number } {
  const distances = surface.samples.map(({ settings, dips }) => {
    const apart = surface.channels.map(
      (channel, n) => (n === k ? 10 : 1) * (spread(channel, settings[n]) - spread(channel, wanted[n])) ** 2,
    );
    return dips[k] ? sum(apart) : Infinity;
  });
  const at = distances.indexOf(lowest(distances));
  return { sweep: sweeps[at], resonanceHz: surface.samples[at].dips[k]?.frequencyHz ?? NaN };
}

function problemOf(surface: Surface, k: number, spans: readonly Span[]): string {
  const mhz = (hz: number): string => (hz / 1e6).toFixed(0);
  const [lowHz, highHz] = reachOf(surface)[k];
  const [{ name }, edgesHz] = [surface.channels[k], spans.flat()];
  const wantedHz = middleOf(edgesHz);
  return wantedHz < lowHz || wantedHz > highHz
    ? `"${name}" does not reach ${mhz(wantedHz)} MHz`
    : `"${name}" is not matched from ${mhz(lowest(edgesHz))} to ${mhz(highest(edgesHz))} MHz`;
}
