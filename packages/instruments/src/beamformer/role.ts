import type { ChannelCodes, Resolution } from '@beambench/kernel';
import type { Instrument } from '../instrument.js';

export interface Beamformer extends Instrument {
  readonly channels: number;
  readonly resolution: Resolution;
  /** Resolves once every channel has its codes and has settled. They stay set after `release`. */
  apply(codes: readonly ChannelCodes[], signal?: AbortSignal): Promise<void>;
  /** Shifters that run on bias return to its safe values on `release`, unless this is called after `apply`. */
  hold?(): void;
}
