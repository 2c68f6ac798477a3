import type { ComplexArray } from '@beambench/kernel';
import type { Instrument } from '../instrument.js';

/** Such as `S21`. */
export type SParameter = `S${number}`;

export interface Vna extends Instrument {
  /** Sets up sweeps of these parameters, and resolves with the frequencies in Hz as the analyser has them. */
  prepare(parameters: readonly SParameter[]): Promise<Float64Array>;
  /** One trace for each parameter, from a sweep that began after this call. */
  sweep(signal?: AbortSignal): Promise<ComplexArray[]>;
}
