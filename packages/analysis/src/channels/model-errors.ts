// What a fit's residuals show of errors that the model lacks, and which the noise's uncertainty would not cover.
import { amplitudeToDb, type Complex, cx, degrees, magnitudes, radians, sum } from '@beambench/kernel';
import type { ChannelEstimate } from './channel-errors.js';
import { evaluate, type Fit, type Observation } from './fit.js';
import type { Samples } from './observe.js';
import { inner, scaled } from './vectors.js';

/** A channel that strays by this share between cuts (17°, 2.6 dB) does more than a sound shifter's states would. */
const MOST_STRAY = 0.3;
const BEYOND_NOISE = 5;

/**
 * An echo or a wrong element varies no faster than the aperture's own lobes. What the fit leaves of it is then one
 * value for each lobe that the channels cannot form, however many samples there are. Gives the samples to each.
 */
export function samplesPerLobe(cuts: readonly Samples[]): number {
  const { apertureWavelengths, feed } = cuts[0].beam.array;
  const lobes = cuts.map(({ thetaDeg, phiDeg }) => {
    const sines = thetaDeg.map((theta) => Math.sin(radians(theta)));
    const span = sum(sines.map((sine, i) => (phiDeg[i] === phiDeg[i - 1] ? sine - sines[i - 1] : 0)));
    return Math.max(apertureWavelengths * span - feed.channels, feed.channels);
  });
  return sum(cuts.map(({ sizes }) => sizes.length)) / sum(lobes);
}

/** How one channel's gain differs from cut to cut, as a share of it. Each cut uses other states, with other errors. */
export interface Stray {
  /** The variance of the mean over the cuts, beyond the noise's, in each of nepers² and radians². */
  readonly variance: number;
  /** Whether in some cut it is far from the rest. */
  readonly isLarge: boolean;
}

/** By channel. `noise` is the variance of one real residual. */
export function straysOf(observations: readonly Observation[], { gains, cost }: Fit, noise: number): Stray[] {
  const cuts = observations.length;
  if (cuts < 2) return gains.map(() => ({ variance: 0, isLarge: false }));
  // `noise` has grown by the very misfit that a large stray leaves, and would hide it.
  const meanSquare = cost / sum(observations.map(({ terms }) => terms[0].re.length));
  const shifts = observations.map((one) => shiftsOf(one, gains));
  return gains.map((_, channel) => {
    const own = shifts.map((cut) => cut[channel]);
    const excess =
      sum(own.map(({ square }) => square)) / (cuts - 1) - (noise * sum(own.map(({ gain }) => gain))) / cuts;
    return {
      variance: Math.max(0, excess) / (2 * cuts),
      isLarge: own.some(
        ({ square, gain }) => square > Math.max(MOST_STRAY ** 2, BEYOND_NOISE ** 2 * meanSquare * gain),
      ),
    };
  });
}

/** By channel: the squared share by which this cut alone would move its gain, and what unit noise adds to that. */
function shiftsOf(observation: Observation, gains: readonly Complex[]): { square: number; gain: number }[] {
  const { field, scale, residuals } = evaluate(observation, gains);
  const sizes = magnitudes(field);
  // A level shows only the half of a change that lies along the field.
  const along = (part: Float64Array): Float64Array =>
    residuals[0].map((residual, i) => sizes[i] && (2 * residual * part[i]) / sizes[i]);
  const hasPhase = residuals.length === 2;
  const residual = hasPhase
    ? { re: residuals[0], im: residuals[1] }
    : { re: along(field.re), im: along(field.im) };
  return observation.terms.map((term, channel) => {
    const sent = scaled(term, cx.mul(scale, gains[channel]));
    const power = inner(sent, sent).re || Infinity;
    return { square: (cx.abs(inner(sent, residual)) / power) ** 2, gain: (hasPhase ? 2 : 4) / power };
  });
}

export function withStray(error: ChannelEstimate, { variance }: Stray): ChannelEstimate {
  const sigma = Math.sqrt(variance);
  return {
    ...error,
    gainSigmaDb: Math.hypot(error.gainSigmaDb, amplitudeToDb(Math.E) * sigma),
    phaseSigmaDeg: Math.min(180, Math.hypot(error.phaseSigmaDeg, degrees(sigma))),
  };
}
