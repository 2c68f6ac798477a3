import type { ComplexArray } from '@beambench/kernel';
import type { Instrument } from '../instrument.js';

/** Such as `S21`. */
export type SParameter = `S${number}`;

/** What the analyser says of its own error correction, for the sweep that was prepared. */
export interface VnaCalibration {
  /** It is `extrapolated` where the sweep passes the calibrated range, and `unknown` where the analyser cannot say. */
  readonly state: 'on' | 'interpolated' | 'extrapolated' | 'off' | 'unknown';
  /** Such as the kind of calibration and its range. */
  readonly detail?: string;
}

export interface Vna extends Instrument {
  /** Known once `prepare` has resolved. */
  calibration?(): VnaCalibration;
  /** Sets up sweeps of these parameters, and resolves with the frequencies in Hz as the analyser has them. */
  prepare(parameters: readonly SParameter[]): Promise<Float64Array>;
  /** One trace for each parameter, from a sweep that began after this call. */
  sweep(signal?: AbortSignal): Promise<ComplexArray[]>;
}
