import {
  type Calibration,
  type ChannelCalibration,
  formatFrequency,
  type StateErrors,
} from '@beambench/formats';
import { InputError, wrapDeg } from '@beambench/kernel';

/** How far beyond its first and last frequency a calibration still holds. */
const NEAR_ENOUGH = 0.01;

/** Each channel's errors at one frequency, interpolated in dB and, the short way round, in phase. */
export function calibrationAt({ points }: Calibration, frequencyHz: number): readonly ChannelCalibration[] {
  const [first, last] = [points[0], points[points.length - 1]];
  if (
    frequencyHz < first.frequencyHz * (1 - NEAR_ENOUGH) ||
    frequencyHz > last.frequencyHz * (1 + NEAR_ENOUGH)
  ) {
    const ends = new Set([first, last].map((end) => formatFrequency(end.frequencyHz)));
    throw new InputError(
      `the calibration is for ${[...ends].join(' to ')}, not ${formatFrequency(frequencyHz)}; calibrate at that frequency`,
    );
  }
  const next = points.findIndex((point) => point.frequencyHz >= frequencyHz);
  if (next <= 0) return (next === 0 ? first : last).channels;

  const [below, above] = [points[next - 1], points[next]];
  const share = (frequencyHz - below.frequencyHz) / (above.frequencyHz - below.frequencyHz);
  const gain = (from: number, to: number): number => from + share * (to - from);
  const phase = (from: number, to: number): number => wrapDeg(from + share * wrapDeg(to - from));
  const states = (from?: StateErrors, to?: StateErrors): StateErrors | undefined =>
    from?.map((a, code) => {
      const b = to?.[code];
      return a && b ? [gain(a[0], b[0]), phase(a[1], b[1])] : null;
    });
  return below.channels.map((from, i) => {
    const to = above.channels[i];
    return {
      gainDb: gain(from.gainDb, to.gainDb),
      phaseDeg: phase(from.phaseDeg, to.phaseDeg),
      dead: (from.dead === true && share < 1) || to.dead,
      ...(from.stuckBits && { stuckBits: from.stuckBits }),
      phaseStates: states(from.phaseStates, to.phaseStates),
      attenuationStates: states(from.attenuationStates, to.attenuationStates),
    };
  });
}
