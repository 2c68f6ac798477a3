/**
 * What a pattern's levels are. Directivity and both gains are in dBi; `field` is r·E in dB above 1 V;
 * `transmission` is an S-parameter between the range antenna and the array; `level` is in dB of a reference that
 * its source does not state.
 */
export type Quantity = 'directivity' | 'gain' | 'realized-gain' | 'field' | 'transmission' | 'level';

/**
 * One polarisation of a pattern. `horizontal` and `vertical` are Ludwig's third definition, along x and y at θ = 0.
 * At negative θ the unit vectors of `theta` and `phi` carry on through the pole, so a cut has no jump in phase.
 */
export interface Component {
  readonly polarisation: 'theta' | 'phi' | 'horizontal' | 'vertical' | 'left' | 'right' | 'co' | 'cross';
  readonly levelDb: Float64Array;
  readonly phaseDeg?: Float64Array;
}

/** Samples of a far field at one frequency, simulated, measured or imported. All columns have one length. */
export interface Pattern {
  readonly quantity: Quantity;
  readonly frequencyHz?: number;
  /** Tells it from others that its file holds at the same frequency, such as an array's elements. */
  readonly label?: string;
  /** In a cut, θ is signed and may run round the whole circle. */
  readonly thetaDeg: Float64Array;
  readonly phiDeg: Float64Array;
  /** The total, where there are components. */
  readonly levelDb: Float64Array;
  readonly phaseDeg?: Float64Array;
  readonly components?: readonly Component[];
  /** The power that drove a `field`, where its source says, which turns it into realized gain. */
  readonly incidentPowerW?: number;
}
