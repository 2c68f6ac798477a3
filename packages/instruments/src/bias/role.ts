import type { Instrument } from '../instrument.js';

export interface BiasChannel {
  readonly name: string;
  /** The load's limits, not the source's. */
  readonly minVolts: number;
  readonly maxVolts: number;
}

/** `release` ramps every channel to its safe value, unless `hold` was called. */
export interface BiasSource extends Instrument {
  readonly channels: readonly BiasChannel[];
  /**
   * Ramps each channel at its slew rate, and resolves once they have settled, with the voltages as the source
   * rounded them. A request past a limit throws an InputError, and nothing moves.
   */
  setVolts(volts: readonly number[], signal?: AbortSignal): Promise<number[]>;
  /** Leaves the present voltages on after `release`. A later `setVolts` cancels it. */
  hold(): void;
}
