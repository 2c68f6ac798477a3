import { InputError, requireCount, requireWithin } from '../errors.js';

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
