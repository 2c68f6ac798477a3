import { type ComplexArray, fromPolar, magnitudes, phasesRad } from '../complex.js';
import { highest } from '../numbers.js';
import { amplitudeToDb, dbToAmplitude, degrees, radians, wrapDeg } from '../units.js';

/** The states that each channel of a board offers. */
export interface Resolution {
  /** Code k advances the phase by k·stepDeg; the step is negative for a part whose codes add delay. */
  readonly phase: { readonly bits: number; readonly stepDeg: number };
  /** Left out when the board has none, and fixed attenuators give the taper. */
  readonly attenuation?: { readonly bits: number; readonly stepDb: number };
}

export interface ChannelCodes {
  readonly phase: number;
  readonly attenuation: number;
}

export interface Quantised {
  readonly codes: readonly ChannelCodes[];
  /** What the codes give on an ideal board, the strongest channel being 1. */
  readonly weights: ComplexArray;
  /** Channels, from 0, that need more attenuation than the board has. */
  readonly saturated: readonly number[];
}

/** The nearest states to `weights`, with no attenuation on the strongest channel. */
export function quantise(weights: ComplexArray, { phase, attenuation }: Resolution): Quantised {
  const wanted = magnitudes(weights);
  const strongest = highest(wanted);
  const amplitudes = wanted.map((amplitude) => amplitude / strongest);
  const saturated: number[] = [];

  const codes = Array.from(phasesRad(weights), (phaseRad, channel): ChannelCodes => {
    const phaseCode = nearestPhaseCode(degrees(phaseRad), phase);
    if (!attenuation) return { phase: phaseCode, attenuation: 0 };
    const needed = Math.round(Math.abs(amplitudeToDb(amplitudes[channel])) / attenuation.stepDb);
    const code = Math.min(needed, 2 ** attenuation.bits - 1);
    if (code < needed) saturated.push(channel);
    amplitudes[channel] = dbToAmplitude(-code * attenuation.stepDb);
    return { phase: phaseCode, attenuation: code };
  });

  const phases = Float64Array.from(codes, (code) => radians(code.phase * phase.stepDeg));
  return { codes, weights: fromPolar(amplitudes, phases), saturated };
}

/** Nearest on the circle, so a phase beyond the shifter's last state may be better served by its first. */
function nearestPhaseCode(phaseDeg: number, { bits, stepDeg }: Resolution['phase']): number {
  const turnDeg = (Math.sign(stepDeg) * phaseDeg + 360) % 360;
  const code = Math.min(Math.round(turnDeg / Math.abs(stepDeg)), 2 ** bits - 1);
  return Math.abs(wrapDeg(code * stepDeg - phaseDeg)) < Math.abs(phaseDeg) - 1e-9 ? code : 0;
}
