// What a calibration's own readings show of its uncertainty, beyond the noise.
import type { ChannelEstimate } from '@beambench/analysis';
import type { ChannelCalibration } from '@beambench/formats';
import { sum, wrapDeg } from '@beambench/kernel';

/** Within this share of the design frequency, a channel's own error is taken to be a straight line. */
const STRAIGHT_WITHIN = 0.05;
const FEWEST_POINTS = 5;

/** Variances, in dB² and degrees². */
interface Scatter {
  readonly gain: number;
  readonly phase: number;
}

/**
 * An echo reaches each channel with its own phase, and so ripples their errors over frequency. The scatter about a
 * straight line holds that and the noise. `errors` are by sweep point and then by channel.
 */
export function withRipple(
  errors: readonly (readonly ChannelEstimate[])[],
  frequenciesHz: Float64Array,
  centre: number,
): ChannelEstimate[] {
  const offsetOf = (point: number): number => frequenciesHz[point] / frequenciesHz[centre] - 1;
  const near = [...errors.keys()].filter((point) => Math.abs(offsetOf(point)) <= STRAIGHT_WITHIN);
  if (near.length < FEWEST_POINTS) return [...errors[centre]];
  const offsets = lessMean(near.map(offsetOf));
  const aboutLine = (values: readonly number[]): number => {
    const slope = sum(values.map((value, i) => value * offsets[i])) / sum(offsets.map((one) => one ** 2));
    return sum(lessMean(values).map((value, i) => (value - slope * offsets[i]) ** 2)) / (near.length - 2);
  };
  return errors[centre].map((error, channel) => {
    const track = near.map((point) => errors[point][channel]);
    let lastDeg = track[0].phaseDeg;
    const gain = aboutLine(track.map(({ gainDb }) => gainDb));
    const phase = aboutLine(track.map(({ phaseDeg }) => (lastDeg += wrapDeg(phaseDeg - lastDeg))));
    return {
      ...error,
      gainSigmaDb: Math.max(error.gainSigmaDb, Math.sqrt(gain)),
      phaseSigmaDeg: Math.max(error.phaseSigmaDeg, Math.sqrt(phase)),
    };
  });
}

/** A channel is read at two phase states and one of the attenuator's, whose errors are like those of the rest. */
export function withStateErrors(
  errors: readonly ChannelEstimate[],
  states: readonly Partial<ChannelCalibration>[],
): ChannelEstimate[] {
  const sound = states.filter((_, channel) => errors[channel].fault !== 'stuck-bit');
  const [shifter, attenuator] = (['phaseStates', 'attenuationStates'] as const).map((part): Scatter => {
    const lists = sound.map((one) => (one[part] ?? []).filter((state) => state !== null));
    const freedom = Math.max(1, sum(lists.map(({ length }) => Math.max(0, length - 1))));
    const pooled = (i: number): number =>
      sum(lists.flatMap((list) => lessMean(list.map((state) => state[i])).map((one) => one ** 2))) / freedom;
    return { gain: pooled(0), phase: pooled(1) };
  });
  const widened = (sigma: number, key: keyof Scatter): number =>
    Math.sqrt(sigma ** 2 + shifter[key] / 2 + attenuator[key]);
  return errors.map((error) => ({
    ...error,
    gainSigmaDb: widened(error.gainSigmaDb, 'gain'),
    phaseSigmaDeg: Math.min(180, widened(error.phaseSigmaDeg, 'phase')),
  }));
}

function lessMean(values: readonly number[]): number[] {
  const mean = sum(values) / values.length;
  return values.map((value) => value - mean);
}
