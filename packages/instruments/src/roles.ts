// Procedures see instruments only as these roles.
import type { ChannelCodes, ComplexArray, Resolution } from '@beambench/kernel';

export interface Instrument {
  /** As the instrument gives it. */
  readonly identity: string;
  /** Leaves the instrument safe and usable by hand, as far as it still listens. The link stays open. */
  release(): Promise<void>;
}

export interface Beamformer extends Instrument {
  readonly channels: number;
  readonly resolution: Resolution;
  /** Resolves once every channel has its codes and has settled. They stay set after `release`. */
  apply(codes: readonly ChannelCodes[], signal?: AbortSignal): Promise<void>;
}

export interface Positioner extends Instrument {
  /** Throws an InputError if the angle is beyond the travel limits. Moves nothing. */
  checkReach(thetaDeg: number): void;
  /** Resolves, once the positioner is at rest there, with the angle that it reports. */
  moveTo(thetaDeg: number, signal?: AbortSignal): Promise<number>;
}

/** Such as `S21`. */
export type SParameter = `S${number}`;

export interface Vna extends Instrument {
  /** Sets up sweeps of these parameters, and resolves with the frequencies in Hz as the analyser has them. */
  prepare(parameters: readonly SParameter[]): Promise<Float64Array>;
  /** One trace for each parameter, from a sweep that began after this call. */
  sweep(signal?: AbortSignal): Promise<ComplexArray[]>;
}
