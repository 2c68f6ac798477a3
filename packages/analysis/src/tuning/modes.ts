// Reading a folder of sweeps when nobody has said which dips matter.
import { amplitudeToDb, highest, lowest, magnitudes } from '@beambench/kernel';
import type { Resonance } from '@beambench/rf';
import type { Dip } from './dips.js';
import { findDips } from './second-look.js';
import type { TuningSweep } from './channels.js';

/** One dip, followed from sweep to sweep. */
export interface Mode {
  readonly parameter: string;
  /** For each sweep. */
  readonly dips: readonly (Dip | undefined)[];
  readonly trend: Trend;
}

/**
 * `unsteady` goes both ways by more than its uncertainty; `fixed` goes neither way, or less than 2 %; `jumps` has a
 * step too large for one mode.
 */
export type Trend = 'rises' | 'falls' | 'fixed' | 'unsteady' | 'jumps';

/** A mode must be this clear in some sweep, and may move by this ratio from one to the next. */
const WORTHWHILE = { levelDb: -8, prominence: 0.1 };
const MOST_STEP = 1.12;
/** It ends where it has faded to this share of its best. */
const FAINTEST = 0.2;
const [LEAST_TRAVEL, JUMP] = [1.02, 1.5];
/** Two readings differ when they are this many standard deviations apart. */
const SIGNIFICANT = 2;

/** Of resonances in the order of their settings. */
export function trendOf(dips: readonly (Resonance | undefined)[]): Trend {
  const seen = dips.filter((dip) => dip !== undefined);
  const changes = seen.flatMap((a, i) =>
    seen.slice(i + 1).map((b) => (b.frequencyHz - a.frequencyHz) / Math.hypot(a.sigmaHz, b.sigmaHz, 1)),
  );
  // Among many pairs, some differ by chance.
  const bar = SIGNIFICANT + Math.log10(Math.max(1, changes.length / 20));
  const [rises, falls] = [highest(changes) > bar, lowest(changes) < -bar];
  const frequenciesHz = seen.map(({ frequencyHz }) => frequencyHz);
  if (highest(frequenciesHz) < LEAST_TRAVEL * lowest(frequenciesHz)) return 'fixed';
  if (frequenciesHz.slice(1).some((hz, i) => Math.max(hz / frequenciesHz[i], frequenciesHz[i] / hz) > JUMP))
    return 'jumps';
  if (rises === falls) return rises ? 'unsteady' : 'fixed';
  return rises ? 'rises' : 'falls';
}

/** The steps, each by the index of its start, over which a resonance moves less than its uncertainty allows one to see. */
export function doubtfulSteps(dips: readonly (Resonance | undefined)[]): number[] {
  return [...dips.keys()].filter((i) => {
    const [a, b] = [dips[i], dips.at(i + 1)];
    return a && b && Math.abs(b.frequencyHz - a.frequencyHz) < SIGNIFICANT * Math.hypot(a.sigmaHz, b.sigmaHz);
  });
}

/** A trace's lowest point, as a marker finds it. Its uncertainty is half the span that is within 0.5 dB of that. */
export function lowestPoint({ frequenciesHz: f, traces }: TuningSweep, parameter: string): Resonance {
  const levelsDb = magnitudes(traces[parameter]).map((size) => amplitudeToDb(Math.max(size, 1e-6)));
  const levelDb = lowest(levelsDb);
  const at = levelsDb.indexOf(levelDb);
  const edgeHz = (step: number): number => {
    let i = at;
    while (levelsDb[i + step] < levelDb + 0.5) i += step;
    return (f[i] + f[i + step in f ? i + step : i]) / 2;
  };
  return { frequencyHz: f[at], sigmaHz: (edgeHz(1) - edgeHz(-1)) / 2, levelDb };
}

/** From sweeps in the order of their one setting. It starts from the deepest dip that is left, and works outwards. */
export function followModes(sweeps: readonly TuningSweep[], parameter: string): Mode[] {
  const left = sweeps.map(({ frequenciesHz, traces }) => new Set(findDips(frequenciesHz, traces[parameter])));
  const seeds = left
    .flatMap((dips, at) => [...dips].map((dip) => ({ dip, at })))
    .filter(({ dip }) => dip.levelDb < WORTHWHILE.levelDb && dip.prominence > WORTHWHILE.prominence)
    .sort((a, b) => b.dip.prominence - a.dip.prominence);
  const modes: Mode[] = [];
  for (const seed of seeds) {
    if (!left[seed.at].delete(seed.dip)) continue;
    const dips = sweeps.map((_, i) => (i === seed.at ? seed.dip : undefined));
    for (const step of [1, -1]) {
      for (let i = seed.at + step; i in left; i += step) {
        const next = successor(left[i], seed.dip, dips[i - step], dips[i - 2 * step]);
        if (!next) break;
        left[i].delete(next);
        dips[i] = next;
      }
    }
    if (dips.filter(Boolean).length > 1) modes.push({ parameter, dips, trend: trendOf(dips) });
  }
  const placeHz = ({ dips }: Mode): number => lowest(dips.map((dip) => dip?.frequencyHz ?? Infinity));
  return modes.sort((a, b) => placeHz(a) - placeHz(b));
}

/** The dip that is nearest to where the last two were heading, with a bias towards the prominent. */
function successor(dips: ReadonlySet<Dip>, seed: Dip, last: Dip | undefined, before = last): Dip | undefined {
  if (!last || !before) return undefined;
  const expectedHz = last.frequencyHz * Math.sqrt(last.frequencyHz / before.frequencyHz);
  const off = ({ frequencyHz }: Dip): number =>
    Math.abs(Math.log(frequencyHz / expectedHz) / Math.log(MOST_STEP));
  const cost = (dip: Dip): number => 2 * off(dip) ** 2 - Math.log(dip.prominence);
  return [...dips]
    .filter((dip) => off(dip) < 1 && dip.prominence > FAINTEST * seed.prominence)
    .sort((a, b) => cost(a) - cost(b))
    .at(0);
}
