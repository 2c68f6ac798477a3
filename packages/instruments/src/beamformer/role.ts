import type { ChannelCodes, Resolution } from '@beambench/kernel';
import type { Instrument } from '../instrument.js';

export interface Beamformer extends Instrument {
  readonly channels: number;
  readonly resolution: Resolution;
  /** Resolves once every channel has its codes and has settled. They stay set after `release`. The first call enables the board. */
  apply(codes: readonly ChannelCodes[], signal?: AbortSignal): Promise<void>;
  /**
   * On `release`, a transmitter that `apply` switched on goes off, and shifters that run on bias return to its safe
   * values, unless this is called after `apply`.
   */
  hold?(): void;
}
