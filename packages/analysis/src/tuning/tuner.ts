import { sum } from '@beambench/kernel';
import type { Resonance, TuningChannel, TuningSample } from '@beambench/rf';
import { isDistinct, spread, type TuningPlan, type TuningSweep, unspread } from './channels.js';
import { samplesOf } from './survey.js';
import { fitSurface, resonancesIn, settingsFor, shifted, type Surface } from './surface.js';
import { COVERAGE, isWithin } from './verdicts.js';

export interface TuningGoal {
  readonly targetsHz: readonly number[];
  readonly toleranceHz: number;
  readonly mostSweeps: number;
  /** From a table. */
  readonly known?: Surface;
}

/**
 * `tuned`: the miss and the uncertainty together are within the tolerance. `uncertain`: on target as far as can be
 * told, which is not far enough. `out of reach`: its control is at a limit. `unseen`: no dip could be found.
 * `unsettled`: none of those, but off.
 */
export type TuningStatus = 'tuned' | 'uncertain' | 'out of reach' | 'unseen' | 'unsettled';

export interface Tuning {
  /** The sweep that came nearest, which need not be the last. */
  readonly best: TuningSample;
  readonly sweep: TuningSweep;
  readonly statuses: readonly TuningStatus[];
  readonly samples: readonly TuningSample[];
  readonly surface: Surface;
}

/** Where to look, on `spread`'s scale, for a resonance that has not been seen yet. */
const SEARCH = [0.5, 0.9, 0.15, 1, 0, 0.7, 0.3];
/** Part of the tolerance is left for the error of the measurement itself, until sweeps have been spent. */
const AIM = { share: 0.35, laterShare: 0.8, finestShare: 0.05, sweeps: 7, sweepsWithTable: 2 };
/** With a table, this many sweeps only shift it; if they fail, it is the wrong table. */
const SWEEPS_OF_TRUST = 3;

/** Brings each resonance to its target, or as near as it goes. */
export function* seekPlan(channels: readonly TuningChannel[], goal: TuningGoal): TuningPlan<Tuning> {
  const { targetsHz, toleranceHz, mostSweeps, known } = goal;
  const sweeps: TuningSweep[] = [];
  let settings = settingsFor(known ?? fitSurface(channels, []), targetsHz);
  // A target at the edge of its band would start the search where a resonance may be out of sight.
  if (!known) settings = channels.map((one, k) => unspread(one, 0.25 + spread(one, settings[k]) / 2));

  for (let isThere = false; ;) {
    sweeps.push(yield settings);
    const isTrusted = known && sweeps.length <= SWEEPS_OF_TRUST;
    const samples = isTrusted ? sweeps.map((one) => resonancesIn(known, one)) : samplesOf(channels, sweeps);
    const last = samples[samples.length - 1];
    const surface = shifted(isTrusted ? known : fitSurface(channels, samples.map(sharpened)), last);
    const wanted = settingsFor(surface, targetsHz);
    const isLate = sweeps.length >= (known ? AIM.sweepsWithTable : AIM.sweeps);
    const share = isLate ? AIM.laterShare : AIM.share;
    // One sweep cannot show which way a control works, so it cannot show that a limit is the nearest.
    const isSure = known !== undefined || sweeps.length > 1;
    const wasThere = isThere;
    isThere = last.dips.every(
      (dip, k) =>
        isDistinct(dip) &&
        (isNearEnough(dip, targetsHz[k], toleranceHz, share) ||
          (isSure && isAtLimit(surface, k, last.settings, wanted, share * toleranceHz))),
    );
    // An uncertainty is itself estimated, so one sweep is not enough to give up on.
    const isDone =
      isThere && (wasThere || !statusesOf(surface, last, targetsHz, toleranceHz).includes('uncertain'));

    settings = wanted.map((setting, k) =>
      last.dips[k] ? setting : retreat(channels, k, [...(known?.samples ?? []), ...samples]),
    );
    const isLost =
      channels.some((_, k) => samples.every(({ dips }) => !dips[k])) && sweeps.length >= SEARCH.length;
    const isStuck =
      sweeps.slice(-3).filter((one) => one.settings.join() === last.settings.join()).length === 3;
    if (isDone || isLost || isStuck || sweeps.length >= mostSweeps) {
      const at = isDone ? samples.length - 1 : nearest(samples, targetsHz);
      const best = samples[at];
      const settled = shifted(surface, best);
      return {
        best,
        sweep: sweeps[at],
        statuses: statusesOf(settled, best, targetsHz, toleranceHz),
        samples,
        surface: settled,
      };
    }
  }
}

/** Most of a dip's uncertainty is ripple, which is the same in the next sweep, so the loop can trust it more. */
function sharpened({ settings, dips }: TuningSample): TuningSample {
  return {
    settings,
    dips: dips.map((dip) => dip && { ...dip, sigmaHz: (dip.fitSigmaHz ?? dip.sigmaHz) / 4 }),
  };
}

function statusesOf(
  surface: Surface,
  { settings, dips }: TuningSample,
  targetsHz: readonly number[],
  toleranceHz: number,
): TuningStatus[] {
  const wanted = settingsFor(surface, targetsHz);
  return dips.map((dip, k) => {
    if (!isDistinct(dip)) return 'unseen';
    if (isWithin(dip, targetsHz[k], toleranceHz)) return 'tuned';
    // Whichever of the two is the larger takes the blame.
    if (Math.abs(dip.frequencyHz - targetsHz[k]) <= COVERAGE * dip.sigmaHz) return 'uncertain';
    return isAtLimit(surface, k, settings, wanted, toleranceHz) ? 'out of reach' : 'unsettled';
  });
}

/** Within a share of the tolerance, and either surely within all of it, or too uncertain for coming nearer to help. */
function isNearEnough(dip: Resonance, targetHz: number, toleranceHz: number, share: number): boolean {
  const missHz = Math.abs(dip.frequencyHz - targetHz);
  const isHopeless = COVERAGE * dip.sigmaHz > (1 - AIM.finestShare) * toleranceHz;
  return missHz <= share * toleranceHz && (isHopeless || isWithin(dip, targetHz, toleranceHz));
}

/** A source's last step may fall just short of the limit, but not so far that the resonance would notice. */
function isAtLimit(
  surface: Surface,
  k: number,
  settings: readonly number[],
  wanted: readonly number[],
  toleranceHz: number,
): boolean {
  const { limits } = surface.channels[k];
  const leftHz = surface.resonanceHz(k, settings.with(k, wanted[k])) - surface.resonanceHz(k, settings);
  return (
    limits.includes(wanted[k]) &&
    Math.abs(settings[k] - wanted[k]) < (limits[1] - limits[0]) / 200 &&
    Math.abs(leftHz) < toleranceHz / 2
  );
}

/** After a resonance has left the sweep, or joined the other: halfway back to the nearest setting that showed it, if one did. */
function retreat(channels: readonly TuningChannel[], k: number, samples: readonly TuningSample[]): number {
  const placeOf = ({ settings }: TuningSample): number[] =>
    channels.map((one, n) => spread(one, settings[n]));
  const now = placeOf(samples[samples.length - 1]);
  const distance = (place: readonly number[]): number =>
    Math.hypot(...place.map((share, n) => share - now[n]));
  const seen = samples.filter(({ dips }) => dips[k]).map(placeOf);
  const back = seen.sort((a, b) => distance(a) - distance(b)).at(0);
  const share = back ? (back[k] + now[k]) / 2 : SEARCH[samples.length % SEARCH.length];
  return unspread(channels[k], Math.min(1, Math.max(0, share)));
}

function nearest(samples: readonly TuningSample[], targetsHz: readonly number[]): number {
  const misses = samples.map(({ dips }) =>
    sum(targetsHz.map((targetHz, k) => Math.abs((dips[k]?.frequencyHz ?? 0) - targetHz))),
  );
  return misses.lastIndexOf(Math.min(...misses));
}

/**
 * One step of tracking: a sweep at the settings where the antenna, as it had drifted by `last`, meets its targets.
 * `start` is what `seekPlan` gave, and `last` is what the step before gave, or `start` again.
 */
export function* correctionPlan(start: Tuning, last: Tuning, goal: TuningGoal): TuningPlan<Tuning> {
  const { targetsHz, toleranceHz } = goal;
  // A control stays put while its resonance is near enough, and while it is hidden.
  const sweep = yield settingsFor(last.surface, targetsHz).map((setting, k) => {
    const dip = last.best.dips[k];
    const stays = !isDistinct(dip) || isNearEnough(dip, targetsHz[k], toleranceHz, AIM.share);
    return stays ? last.best.settings[k] : setting;
  });
  const best = resonancesIn(last.surface, sweep);
  const surface = shifted(start.surface, best);
  return { ...start, best, sweep, surface, statuses: statusesOf(surface, best, targetsHz, toleranceHz) };
}
