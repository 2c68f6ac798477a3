// Which dip is whose.
import { type ComplexArray, highest, InputError } from '@beambench/kernel';
import type { Resonance, TuningChannel, TuningSample } from '@beambench/rf';
import type { PowerTrace } from './dip-shape.js';
import { type Dip, dipsOf, type Joining, powerTrace } from './dips.js';
import { type Looks, secondLook } from './second-look.js';

/** What an analyser saw at one setting of each channel. */
export interface TuningSweep {
  readonly settings: readonly number[];
  readonly frequenciesHz: Float64Array;
  /** By parameter. */
  readonly traces: Readonly<Record<string, ComplexArray>>;
}

/**
 * Yields the settings to read next, and is given the sweep made there, whose settings may have been rounded. It does
 * no I/O, and each choice depends only on the sweeps before it, so a log of them can be replayed.
 */
export type TuningPlan<Result> = Generator<readonly number[], Result, TuningSweep>;

export interface Expectation {
  readonly frequencyHz: number;
  /** One standard deviation, as a share of that. */
  readonly share: number;
}

/** Scores are natural logarithms of odds. A dip that scores less than this is not the channel's. */
const UNSEEN = -3.7;
/** Two settings are far apart when their places on `spread`'s scale differ by this much. */
const FAR = 0.2;
/** The middle of a split dip is unclear if its uncertainty is this share of the split. */
const UNCLEAR = 0.15;

/** Ripple and noise alone can make a dip of up to about this level, where the antenna takes no power at all. */
const FAINT_DB = -1;

/** Whether a dip is deep enough to stand as a result. A fainter one may still guide a search. */
export function isDistinct(dip: Resonance | undefined): dip is Resonance {
  return dip !== undefined && dip.levelDb <= FAINT_DB;
}

export function requireTargets(channels: readonly TuningChannel[], targetsHz: readonly number[]): void {
  if (targetsHz.length === channels.length) return;
  const names = channels.map(({ name }) => name).join(', ');
  throw new InputError(`give one target for each channel (${names}), in that order, not ${targetsHz.length}`);
}

/** The limits, from the one that is nearer to zero. */
function endsOf({ limits: [least, most] }: TuningChannel): [steep: number, flat: number] {
  return Math.abs(least) > Math.abs(most) ? [most, least] : [least, most];
}

/** From 0 to 1 over the limits, but stretched towards zero bias, where a varactor is steepest. */
export function spread(channel: TuningChannel, setting: number, knee = 0.15): number {
  const [steep, flat] = endsOf(channel);
  const knees = (setting - steep) / (flat - steep) / knee;
  return (knees < 0 ? knees : Math.log1p(knees)) / Math.log1p(1 / knee);
}

export function unspread(channel: TuningChannel, share: number, knee = 0.15): number {
  const [steep, flat] = endsOf(channel);
  return share >= 1 ? flat : steep + (flat - steep) * knee * Math.expm1(share * Math.log1p(1 / knee));
}

/** Each trace is looked at again after every later sweep. */
const FOUND = new WeakMap<ComplexArray, Findings>();

interface Findings extends Partial<Record<Joining, Dip[]>> {
  readonly trace: PowerTrace;
  /** By the frequency at which each dip was first placed. */
  readonly looks: Map<number, Looks>;
}

function findingsIn({ frequenciesHz, traces }: TuningSweep, parameter: string): Findings {
  const reflection = traces[parameter];
  const found = FOUND.get(reflection) ?? { trace: powerTrace(frequenciesHz, reflection), looks: new Map() };
  FOUND.set(reflection, found);
  return found;
}

export function dipsIn(sweep: TuningSweep, parameter: string, joining: Joining = 'usual'): Dip[] {
  const found = findingsIn(sweep, parameter);
  return (found[joining] ??= dipsOf(found.trace, joining));
}

/** The second look is slow, so only a dip that has been chosen gets it. */
export function looksAt(sweep: TuningSweep, parameter: string, dip: Dip): Looks {
  const { trace, looks } = findingsIn(sweep, parameter);
  const found = looks.get(dip.frequencyHz) ?? secondLook(trace, sweep.traces[parameter], dip);
  looks.set(dip.frequencyHz, found);
  return found;
}

/** A split dip with no clear middle is more likely a resonance and its neighbour, so its bottoms stand for it. */
function candidatesIn(sweep: TuningSweep, parameter: string): Dip[] {
  return dipsIn(sweep, parameter).flatMap((dip) => {
    if (!(dip.splitHz > 0 && dip.sigmaHz > UNCLEAR * dip.splitHz)) return [dip];
    const bottoms = dipsIn(sweep, parameter, 'none').filter(
      ({ frequencyHz }) => Math.abs(frequencyHz - dip.frequencyHz) < dip.splitHz,
    );
    return bottoms.length > 1 ? bottoms.map((bottom) => ({ ...bottom, depth: dip.depth })) : [dip];
  });
}

/**
 * Gives each channel its dip in each sweep. A dip is favoured for being deep, in the channel's band and near
 * what is `expected` of that sweep, and distrusted if it stayed put when the channel's setting changed. Channels that share
 * a parameter get different dips, in the order of their bands.
 */
export function identify(
  channels: readonly TuningChannel[],
  sweeps: readonly TuningSweep[],
  expected: readonly (readonly Expectation[])[],
): TuningSample[] {
  return sweeps.map((sweep, i) => {
    const score = (k: number, dip: Dip | undefined): number => {
      if (!dip) return UNSEEN;
      const [lowHz, highHz] = channels[k].bandHz;
      const outside = Math.max(0, Math.log(lowHz / dip.frequencyHz), Math.log(dip.frequencyHz / highHz));
      const surprise = Math.log(dip.frequencyHz / expected[i][k].frequencyHz) / expected[i][k].share;
      const stillness = isFixed(channels, k, dip, sweep, sweeps) ? 2 : 0;
      return (
        Math.log(dip.depth) - (outside / 0.06) ** 2 - Math.min(2.2, Math.log1p(surprise ** 2 / 2)) - stillness
      );
    };
    const options = channels.map(({ parameter }) => [undefined, ...candidatesIn(sweep, parameter)]);
    const isShared = channels.length > 1 && channels[0].parameter === channels[1].parameter;
    const best = bestChoice(channels, options, score);
    const sampleOf = (choice: Choice): TuningSample => ({
      settings: sweep.settings,
      dips: choice.map((dip, k) => dip && looksAt(sweep, channels[k].parameter, dip).alone),
    });
    if (!isShared || best.every(Boolean)) return sampleOf(best);
    // Bands that meet can look like one split dip.
    const bottoms = dipsIn(sweep, channels[0].parameter, 'none');
    const deepest = highest(bottoms.map(({ depth }) => depth));
    const apart = [undefined, ...bottoms.filter(({ depth }) => depth > deepest / 3)];
    const dips = bestChoice(channels, [apart, apart], score);
    // If they have run right together, the one dip lies between the two resonances, and is neither's.
    const isJoint = !dips.every(Boolean) && dips.some((dip, k) => dip && score(1 - k, dip) > UNSEEN);
    return sampleOf(isJoint ? [undefined, undefined] : dips);
  });
}

type Choice = (Dip | undefined)[];

function bestChoice(
  channels: readonly TuningChannel[],
  options: readonly Choice[],
  score: (channel: number, dip: Dip | undefined) => number,
): Choice {
  const scored = options.map((dips, k) => dips.map((dip) => ({ dips: [dip], score: score(k, dip) })));
  const isInOrder = ([first, second]: Choice): boolean => {
    if (!first || !second || channels[0].parameter !== channels[1].parameter) return true;
    const [a, b] = channels.map(({ bandHz }) => bandHz[0] * bandHz[1]);
    return a <= b ? first.frequencyHz < second.frequencyHz : first.frequencyHz > second.frequencyHz;
  };
  return scored
    .reduce((all, more) =>
      all.flatMap((a) => more.map((b) => ({ dips: [...a.dips, ...b.dips], score: a.score + b.score }))),
    )
    .filter(({ dips }) => isInOrder(dips))
    .reduce((best, choice) => (choice.score > best.score ? choice : best)).dips;
}

/** Whether most sweeps at quite another setting of this channel have the same dip. */
function isFixed(
  channels: readonly TuningChannel[],
  k: number,
  dip: Dip,
  sweep: TuningSweep,
  sweeps: readonly TuningSweep[],
): boolean {
  const place = ({ settings }: TuningSweep): number => spread(channels[k], settings[k]);
  const far = sweeps.filter((other) => Math.abs(place(other) - place(sweep)) > FAR);
  const isSame = (other: Dip): boolean => Math.abs(other.frequencyHz / dip.frequencyHz - 1) < 0.003;
  return 2 * far.filter((other) => dipsIn(other, channels[k].parameter).some(isSame)).length > far.length;
}
