import type { Instrument } from '../instrument.js';

export interface BiasChannel {
  readonly name: string;
  /** The load's limits, not the source's. */
  readonly minVolts: number;
  readonly maxVolts: number;
}

/** An output as it was found. It is `unknown`, and may be live, when the source cannot be read. */
export type FoundVolts = number | 'off' | 'unknown';

/**
 * `makeSafe` ramps every channel to its safe value, and so does `release` unless `hold` was called. Nothing can be set
 * after either. Connecting changes no output.
 */
export interface BiasSource extends Instrument {
  readonly channels: readonly BiasChannel[];
  /** Where `release` leaves each channel, as the source rounds it. */
  readonly safeVolts: readonly number[];
  /** On connecting. */
  readonly found: readonly FoundVolts[];
  /** The outputs as they were last set or found. After a fault they are `unknown`, until a ramp has succeeded. */
  volts(): FoundVolts[];
  /**
   * Ramps each channel at its slew rate, and resolves once they have settled, with the voltages as the source
   * rounded them. A request past a limit throws an InputError, and nothing moves.
   */
  setVolts(volts: readonly number[], signal?: AbortSignal): Promise<number[]>;
  /** Leaves the present voltages on after `release`. A later `setVolts` cancels it; one cut short cannot be held. */
  hold(): void;
}
