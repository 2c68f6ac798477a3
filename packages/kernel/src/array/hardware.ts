import { fromPolar, magnitudes, phasesRad } from '../complex.js';
import { InputError, requireCount, requireWithin } from '../errors.js';
import { highest } from '../numbers.js';
import type { PhasedArray } from './phased-array.js';
import { quantise } from './quantise.js';
import { type Beam, type Scan, steerBeam } from './steering.js';

/** What keeps the channels from their ideal weights. Whatever is left out is perfect. */
export interface Hardware {
  readonly phaseBits?: number;
  readonly attenuator?: { readonly bits: number; readonly stepDb: number };
  /** Channels, from 0, that pass nothing. */
  readonly failed?: readonly number[];
}

export function checkHardware({ phaseBits, attenuator, failed = [] }: Hardware, channels: number): void {
  if (phaseBits !== undefined) requireCount("the phase shifters' bits", phaseBits, 1, 24);
  if (attenuator) {
    requireCount("the attenuators' bits", attenuator.bits, 1, 24);
    requireWithin("the attenuators' step in dB", attenuator.stepDb, 0.001, 30);
  }
  for (const channel of failed) requireCount('a failed channel', channel + 1, 1, channels);
  if (new Set(failed).size === channels)
    throw new InputError('every channel has failed, so there is no beam');
}

/** The beam that the array's own `hardware` forms: each weight at its nearest state, and failed channels dark. */
export function realBeam(array: PhasedArray, scan: Scan): Beam {
  const ideal = steerBeam(array, scan);
  if (!array.hardware) return ideal;
  const { phaseBits, attenuator, failed = [] } = array.hardware;
  const bits = phaseBits ?? 1;
  const { weights } = quantise(ideal.weights, {
    phase: { bits, stepDeg: 360 / 2 ** bits },
    attenuation: attenuator,
  });
  const strongest = highest(magnitudes(ideal.weights));
  const amplitudes = magnitudes(weights).map((amplitude) => amplitude * strongest);
  for (const channel of failed) amplitudes[channel] = 0;
  return { ...ideal, weights: fromPolar(amplitudes, phasesRad(phaseBits ? weights : ideal.weights)) };
}
