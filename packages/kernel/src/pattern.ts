/**
 * What a pattern's levels are. Directivity and gain are in dBi; `transmission` is an S-parameter between the
 * range antenna and the array; `level` is in dB of a reference that its source does not state.
 */
export type Quantity = 'directivity' | 'gain' | 'transmission' | 'level';

/** Samples of a far field at one frequency, simulated, measured or imported. All columns have one length. */
export interface Pattern {
  readonly quantity: Quantity;
  readonly frequencyHz?: number;
  /** In a cut, θ is signed and may run round the whole circle. */
  readonly thetaDeg: Float64Array;
  readonly phiDeg: Float64Array;
  readonly levelDb: Float64Array;
  readonly phaseDeg?: Float64Array;
}
