import { amplitudeToDb, type Complex, cx, degrees, lowest, sum, wrapDeg } from '@beambench/kernel';
import { evaluate, type Fit, type Observation, unitCovariance } from './fit.js';
import type { StuckBit } from './stuck-bits.js';
import { dot, median } from './vectors.js';

/** Below the upper quartile of the channels, which is a live one even if most are not. */
const DEAD_DB = -15;
const REVERSED_DEG = 135;
const DB_PER_NEPER = 20 / Math.LN10;

/** Relative to the median of the live channels. */
export interface ChannelEstimate {
  readonly gainDb: number;
  readonly phaseDeg: number;
  /** Standard uncertainties. */
  readonly gainSigmaDb: number;
  readonly phaseSigmaDeg: number;
  readonly fault?: 'dead' | 'reversed' | 'stuck-bit';
  /** With the fault `stuck-bit`. The errors are then those at codes of 0. */
  readonly stuckBits?: readonly (StuckBit & { readonly name: string })[];
}

/** From complex gains that have any common factor. `sigmas` are those of each gain's real and imaginary part. */
export function errorsOfGains(gains: readonly Complex[], sigmas: readonly number[]): ChannelEstimate[] {
  return relativeToMedian(
    gains,
    gains.map((gain, i) => [sigmas[i] / cx.abs(gain), sigmas[i] / cx.abs(gain)]),
  );
}

/** With uncertainties from the fit's residuals. Gains past the first `channels` are not channels, and are left out. */
export function errorsOfFit(
  observations: readonly Observation[],
  fit: Fit,
  { channels = fit.gains.length, samplesPerLobe = 0 }: { channels?: number; samplesPerLobe?: number } = {},
): ChannelEstimate[] {
  const gains = fit.gains.slice(0, channels);
  const covariance = unitCovariance(observations, fit.gains);
  const variance = residualVariance(observations, fit, samplesPerLobe);
  const live = liveChannels(gains);

  // d ln g = dg/g, less its mean over the live channels, which takes out the common factor that nothing fixes.
  const sigmas = gains.map((_, channel) => {
    const shares = gains.map((gain, n) => {
      const share = Number(n === channel) - (live.includes(n) ? 1 / live.length : 0);
      return share === 0 ? cx.of(0) : cx.div(cx.of(share), gain);
    });
    const gradients = [shares.flatMap(({ re, im }) => [re, -im]), shares.flatMap(({ re, im }) => [im, re])];
    return gradients.map((gradient) => {
      const spread = sum(gradient.map((a, i) => a * sum(gradient.map((b, k) => b * covariance.get(i, k)))));
      return Math.sqrt(variance * Math.abs(spread));
    });
  });
  return relativeToMedian(gains, sigmas);
}

/**
 * Of one real residual. A model that misses something leaves residuals that vary slowly, and so say less than their
 * number suggests: with a correlation ρ between neighbours, the variance grows by (1 + ρ)/(1 − ρ). Where
 * noise hides most of that, ρ is the slow part's share, which counts once for each lobe and not for each sample.
 */
export function residualVariance(observations: readonly Observation[], fit: Fit, samplesPerLobe = 0): number {
  const parts = observations.flatMap((one) => evaluate(one, fit.gains).residuals);
  const unknowns = 2 * (fit.gains.length - 1) + parts.length;
  const freedom = Math.max(1, sum(parts.map(({ length }) => length)) - unknowns);
  const correlation = residualCorrelation(observations, fit);
  return (
    (fit.cost / freedom) * Math.max((1 + correlation) / (1 - correlation), 1 + correlation * samplesPerLobe)
  );
}

/** Between neighbouring residuals, from 0 for noise to 0.99. */
export function residualCorrelation(observations: readonly Observation[], { gains, cost }: Fit): number {
  const parts = observations.flatMap((one) => evaluate(one, gains).residuals);
  return Math.min(0.99, Math.max(0, sum(parts.map((part) => dot(part.subarray(1), part))) / (cost || 1)));
}

function liveChannels(gains: readonly Complex[]): number[] {
  const levelsDb = gains.map((gain) => amplitudeToDb(cx.abs(gain)));
  const healthyDb = levelsDb.toSorted((a, b) => b - a)[gains.length >> 2];
  return levelsDb.flatMap((levelDb, channel) => (levelDb > healthyDb + DEAD_DB ? [channel] : []));
}

/** `sigmas` are in nepers and radians. */
function relativeToMedian(
  gains: readonly Complex[],
  sigmas: readonly (readonly number[])[],
): ChannelEstimate[] {
  const live = liveChannels(gains);
  const levelsDb = gains.map((gain) => amplitudeToDb(cx.abs(gain)));
  const phasesDeg = gains.map((gain) => degrees(cx.arg(gain)));
  const medianDb = median(live.map((channel) => levelsDb[channel]));
  const medianDeg = circularMedianDeg(live.map((channel) => phasesDeg[channel]));
  return sigmas.map(([nepers, rad], channel) => {
    const phaseDeg = wrapDeg(phasesDeg[channel] - medianDeg);
    const fault = !live.includes(channel)
      ? 'dead'
      : Math.abs(phaseDeg) > REVERSED_DEG
        ? 'reversed'
        : undefined;
    return {
      gainDb: levelsDb[channel] - medianDb,
      phaseDeg,
      gainSigmaDb: nepers < 10 ? DB_PER_NEPER * nepers : 10 * DB_PER_NEPER,
      phaseSigmaDeg: rad < Math.PI ? degrees(rad) : 180,
      ...(fault && { fault }),
    };
  });
}

/** The circle is cut opposite the phase that lies nearest to all the others. */
function circularMedianDeg(phasesDeg: readonly number[]): number {
  const distances = phasesDeg.map((from) => sum(phasesDeg.map((to) => Math.abs(wrapDeg(to - from)))));
  const centreDeg = phasesDeg[distances.indexOf(lowest(distances))];
  return centreDeg + median(phasesDeg.map((phaseDeg) => wrapDeg(phaseDeg - centreDeg)));
}
