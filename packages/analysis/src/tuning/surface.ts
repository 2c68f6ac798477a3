// What is known of each resonance as a function of the settings, and how well. It assumes no circuit: only that
// a resonance follows its own control smoothly, and the other one weakly.
import { steps, sum } from '@beambench/kernel';
import type { TuningChannel, TuningSample } from '@beambench/rf';
import {
  type Expectation,
  identify,
  requireTargets,
  spread,
  type TuningSweep,
  unspread,
} from './channels.js';
import { posterior, type Posterior } from './process.js';
import { withNearerTwins } from './twins.js';

export interface Surface {
  readonly channels: readonly TuningChannel[];
  readonly samples: readonly TuningSample[];
  readonly resonanceHz: (channel: number, settings: readonly number[]) => number;
  /** One standard deviation. */
  readonly sigmaHz: (channel: number, settings: readonly number[]) => number;
}

/** Sizes are in the logarithm of frequency, and lengths on `spread`'s scale. */
interface Shape {
  readonly knee: number;
  readonly bend: number;
  readonly bendLength: number;
  readonly pull: number;
  readonly pullLength: number;
  /** Scatter that the dips' own uncertainties do not explain. */
  readonly scatter: number;
}

/** What is usual for a varactor-tuned antenna. Each may be off by a factor of about e to its `SPREADS`. */
const USUAL: Shape = {
  knee: 0.15,
  bend: 0.04,
  bendLength: 0.45,
  pull: 0.003,
  pullLength: 0.6,
  scatter: 5e-5,
};
const SPREADS: Shape = { knee: 1, bend: 0.7, bendLength: 0.4, pull: 1.5, pullLength: 0.6, scatter: 1.2 };
/** How wrong the band may be about the middle of the tuning range, and about its slope. */
const [OFFSET, SLOPE] = [0.2, 0.25];
const BLUR = 0.02;
/** What a step of the other control counts for in a distance, beside one of a resonance's own. */
const OTHER = 0.3;
const INNER_SHARES = [...steps(0.05, 0.95, 0.05)];

type Place = readonly [own: number, other: number];

function covarianceOf({ bend, bendLength, pull, pullLength }: Shape): (a: Place, b: Place) => number {
  return (a, b) => {
    const [own, other] = [a[0] - b[0], a[1] - b[1]];
    const line = OFFSET ** 2 + SLOPE ** 2 * (a[0] - 0.5) * (b[0] - 0.5);
    return (
      line +
      bend ** 2 * matern(Math.abs(own) / bendLength / 2) +
      pull ** 2 * matern(Math.sqrt(own * own + other * other) / pullLength)
    );
  };
}

/** Matérn's correlation of order 5/2. */
function matern(distance: number): number {
  const r = Math.sqrt(5) * distance;
  return (1 + r + (r * r) / 3) * Math.exp(-r);
}

/** The shape that best explains the samples, by steps along each parameter in turn. */
function likeliest(fit: (shape: Shape) => ChannelFit): ChannelFit {
  const keys = Object.keys(USUAL) as (keyof Shape)[];
  const judge = (shape: Shape): { shape: Shape; fitted: ChannelFit; odds: number } => {
    const fitted = fit(shape);
    const oddness = keys.reduce(
      (all, key) => all + (Math.log(shape[key] / USUAL[key]) / SPREADS[key]) ** 2,
      0,
    );
    return { shape, fitted, odds: fitted.evidence - oddness / 2 };
  };
  let best = judge(USUAL);
  for (const stride of [1, 1, 0.5]) {
    for (const key of keys) {
      for (const sign of [1, -1]) {
        const trial = judge({
          ...best.shape,
          [key]: best.shape[key] * Math.exp(sign * stride * SPREADS[key]),
        });
        if (!(trial.odds > best.odds)) continue;
        best = trial;
        break;
      }
    }
  }
  return best.fitted;
}

interface ChannelFit extends Posterior<Place> {
  readonly place: (settings: readonly number[]) => Place;
  readonly prior: (place: Place) => number;
}

function fitChannel(
  channels: readonly TuningChannel[],
  k: number,
  samples: readonly TuningSample[],
  shape: Shape,
): ChannelFit {
  const place = (settings: readonly number[]): Place => [
    spread(channels[k], settings[k], shape.knee),
    channels.length > 1 ? spread(channels[1 - k], settings[1 - k]) : 0,
  ];
  // Until it is seen, a resonance is taken to rise through the middle of its band.
  const [low, high] = channels[k].bandHz.map(Math.log);
  const prior = ([own]: Place): number => (low + high) / 2 + 0.8 * Math.min(1, high - low) * (own - 0.5);
  const seen = samples.flatMap(({ settings, dips }) => {
    const [dip, point] = [dips[k], place(settings)];
    if (!dip) return [];
    const sigma = Math.hypot(dip.sigmaHz / dip.frequencyHz, shape.scatter);
    return [{ point, value: Math.log(dip.frequencyHz) - prior(point), sigma }];
  });
  return { ...posterior(covarianceOf(shape), seen), place, prior };
}

/** For each sample and channel, where the other samples put the resonance. Blurred, since some may be wrong. */
export function crossCheck(
  channels: readonly TuningChannel[],
  samples: readonly TuningSample[],
): Expectation[][] {
  const fits = channels.map((_, k) => fitChannel(channels, k, samples, { ...USUAL, scatter: BLUR }));
  const leftOut = fits.map((fit) => fit.leftOut());
  return samples.map(({ settings, dips }) =>
    fits.map((fit, k) => {
      const point = fit.place(settings);
      const { mean, sigma } = (dips[k] && leftOut[k].shift()) ?? {
        mean: fit.mean(point),
        sigma: fit.sigma(point),
      };
      return { frequencyHz: Math.exp(fit.prior(point) + mean), share: Math.hypot(sigma, BLUR) };
    }),
  );
}

/** The dips in one sweep of an antenna that is known, but may have drifted. */
export function resonancesIn(surface: Surface, sweep: TuningSweep): TuningSample {
  const expectedHz = resonancesHz(surface, sweep.settings);
  const expected = expectedHz.map((frequencyHz) => ({
    frequencyHz,
    share: 2 * BLUR,
  }));
  const [sample] = identify(surface.channels, [sweep], [expected]);
  return withNearerTwins(surface.channels, sweep, sample, expectedHz);
}

/**
 * More sweeps do not average away an echo or a neighbour's flank, nor what the surface fails to follow. So its
 * uncertainty includes that of the readings nearby, and their misses.
 */
export function fitSurface(channels: readonly TuningChannel[], samples: readonly TuningSample[]): Surface {
  const surface = interpolated(channels, samples);
  const missesHz = channels.map((_, k) =>
    samples.map(({ settings, dips }) => dips[k] && dips[k].frequencyHz - surface.resonanceHz(k, settings)),
  );
  const sigmaHz: Surface['sigmaHz'] = (k, settings) =>
    Math.hypot(
      surface.sigmaHz(k, settings),
      readingSigmaHz(surface, k, settings),
      sizeNear(surface, k, settings, missesHz[k]),
    );
  return { ...surface, sigmaHz };
}

type Readings = Pick<Surface, 'channels' | 'samples'>;

/** How uncertain one reading of a resonance is, near these settings. */
export function readingSigmaHz(readings: Readings, k: number, settings: readonly number[]): number {
  return sizeNear(
    readings,
    k,
    settings,
    readings.samples.map(({ dips }) => dips[k]?.sigmaHz),
  );
}

/** The mean size of a value that some samples have, weighted by the inverse fourth power of distance (Shepard). */
function sizeNear(
  { channels, samples }: Readings,
  k: number,
  wanted: readonly number[],
  values: readonly (number | undefined)[],
): number {
  const weights = samples.map(({ settings }, i) => {
    const apart = channels.map(
      (one, n) => (n === k ? 1 : OTHER) * (spread(one, settings[n]) - spread(one, wanted[n])),
    );
    return values[i] === undefined ? 0 : (Math.hypot(...apart) + 1e-3) ** -4;
  });
  return sum(weights.map((weight, i) => weight * Math.abs(values[i] ?? 0))) / sum(weights) || 0;
}

/** The same surface, with only the uncertainty that more sweeps would lessen. */
export function interpolated(channels: readonly TuningChannel[], samples: readonly TuningSample[]): Surface {
  const fits = channels.map((_, k) => likeliest((shape) => fitChannel(channels, k, samples, shape)));
  const resonanceHz: Surface['resonanceHz'] = (k, settings) => {
    const point = fits[k].place(settings);
    return Math.exp(fits[k].prior(point) + fits[k].mean(point));
  };
  return {
    channels,
    samples,
    resonanceHz,
    sigmaHz: (k, settings) => resonanceHz(k, settings) * fits[k].sigma(fits[k].place(settings)),
  };
}

/** The same surface, scaled to pass through a sample: the antenna as it has drifted. */
export function shifted(surface: Surface, { settings, dips }: TuningSample): Surface {
  const scales = dips.map((dip, k) => (dip ? dip.frequencyHz / surface.resonanceHz(k, settings) : 1));
  return { ...surface, resonanceHz: (k, at) => scales[k] * surface.resonanceHz(k, at) };
}

export function resonancesHz(surface: Surface, settings: readonly number[]): number[] {
  return settings.map((_, k) => surface.resonanceHz(k, settings));
}

/** The settings that give these resonances, or come nearest. They never pass the limits. */
export function settingsFor(surface: Surface, targetsHz: readonly number[]): number[] {
  requireTargets(surface.channels, targetsHz);
  let settings = surface.channels.map((channel) => unspread(channel, 0.5));
  // Each control mostly moves its own resonance, so taking them in turn soon settles.
  for (let round = 0; round < 8; round++) {
    const before = settings;
    surface.channels.forEach((channel, k) => {
      const missHz = (share: number): number =>
        surface.resonanceHz(k, settings.with(k, unspread(channel, share))) - targetsHz[k];
      settings = settings.with(k, unspread(channel, rootOrEnd(missHz)));
    });
    if (settings.every((setting, k) => Math.abs(setting - before[k]) < 1e-4)) break;
  }
  return settings;
}

/** Where a function is zero between 0 and 1, or else the end that is nearer to that. */
function rootOrEnd(miss: (share: number) => number): number {
  let [low, high, atLow, atHigh] = [0, 1, miss(0), miss(1)];
  if (atLow * atHigh >= 0) {
    // A real tuning curve may turn back.
    const beyond = INNER_SHARES.find((share) => miss(share) * atHigh < 0);
    if (beyond === undefined) return Math.abs(atLow) <= Math.abs(atHigh) ? 0 : 1;
    [low, atLow] = [beyond, miss(beyond)];
  }
  for (let halving = 0; halving < 10; halving++) {
    const middle = (low + high) / 2;
    const there = miss(middle);
    if (there * atLow > 0) [low, atLow] = [middle, there];
    else [high, atHigh] = [middle, there];
  }
  return low + ((high - low) * atLow) / (atLow - atHigh);
}
