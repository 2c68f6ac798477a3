// Choosing the sweeps from which a table is built.
import { highest } from '@beambench/kernel';
import type { TuningChannel, TuningSample } from '@beambench/rf';
import { identify, type TuningPlan, type TuningSweep, unspread } from './channels.js';
import { crossCheck, interpolated, type Surface } from './surface.js';
import { withTwinsJoined } from './twins.js';

/** Along each control, the settings among which the next sweep is chosen. */
const CANDIDATES = 17;
const LOOKS = 3;

/** Every combination, with the last list changing fastest. */
export function combinations(lists: readonly (readonly number[])[]): number[][] {
  return lists.reduce<number[][]>(
    (all, list) => all.flatMap((one) => list.map((next) => [...one, next])),
    [[]],
  );
}

/** `count` settings of each control, closer together where a varactor is steeper. */
export function settingsGrid(channels: readonly TuningChannel[], count: number): number[][] {
  return combinations(
    channels.map((channel) => Array.from({ length: count }, (_, i) => unspread(channel, i / (count - 1)))),
  );
}

/** Finds each channel's dip in each sweep, and looks again in the light of what the other sweeps showed. */
export function samplesOf(
  channels: readonly TuningChannel[],
  sweeps: readonly TuningSweep[],
): TuningSample[] {
  let samples: TuningSample[] = sweeps.map(({ settings }) => ({ settings, dips: [] }));
  for (let look = 0; look < LOOKS; look++)
    samples = identify(channels, sweeps, crossCheck(channels, samples));
  return withTwinsJoined(channels, sweeps, samples);
}

/** Makes `count` sweeps, each where the resonances are least certain. */
export function* surveyPlan(channels: readonly TuningChannel[], count: number): TuningPlan<TuningSweep[]> {
  const sweeps: TuningSweep[] = [];
  const candidates = settingsGrid(channels, channels.length > 1 ? CANDIDATES : 4 * CANDIDATES);
  while (sweeps.length < count) {
    const samples = samplesOf(channels, sweeps);
    sweeps.push(yield leastKnown(interpolated(channels, asIfSeen(channels, samples)), candidates));
  }
  return sweeps;
}

/** Going back to where a dip was hidden or blurred would teach nothing, so those places count as known. */
function asIfSeen(channels: readonly TuningChannel[], samples: readonly TuningSample[]): TuningSample[] {
  const surface = samples.every(({ dips }) => dips.every(Boolean))
    ? undefined
    : interpolated(channels, samples);
  return samples.map(({ settings, dips }) => ({
    settings,
    dips: dips.map((dip, k) => {
      const frequencyHz = dip?.frequencyHz ?? surface?.resonanceHz(k, settings) ?? NaN;
      return { frequencyHz, sigmaHz: 1e-4 * frequencyHz, levelDb: 0 };
    }),
  }));
}

function leastKnown(surface: Surface, candidates: readonly number[][]): number[] {
  const doubts = candidates.map((settings) =>
    Math.hypot(...settings.map((_, k) => surface.sigmaHz(k, settings))),
  );
  return candidates[doubts.indexOf(highest(doubts))];
}
