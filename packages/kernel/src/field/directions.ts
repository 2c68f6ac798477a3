/** u = sin θ cos φ, v = sin θ sin φ. */
export interface Directions {
  readonly u: Float64Array;
  readonly v: Float64Array;
  /** 1 where θ is past 90°, which matters to the element alone. By default all are in front. */
  readonly isBehind?: Uint8Array;
}
