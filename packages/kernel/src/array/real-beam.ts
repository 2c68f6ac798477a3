import { fromPolar, magnitudes, phasesRad } from '../complex.js';
import { highest } from '../numbers.js';
import type { Beam, Scan } from './beam.js';
import type { PhasedArray } from './phased-array.js';
import { quantise } from './quantise.js';
import { steerBeam } from './steering.js';

/** The beam that the array's own `hardware` forms: each weight at its nearest state, and no field from a failed channel. */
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
