import type { ComplexArray } from '../complex.js';
import type { PhasedArray } from './phased-array.js';

/** A commanded direction: `scanDeg` from broadside, in the plane `phiDeg` from the x axis (0 if left out). */
export interface Scan {
  readonly scanDeg: number;
  readonly phiDeg?: number;
}

/** An array with its channels set. The weights may be ideal, quantised or as found on a bench. */
export interface Beam extends Scan {
  readonly array: PhasedArray;
  readonly weights: ComplexArray;
  /**
   * From the array's centre to the probe; left out for the far field. Every field, pattern and metric of
   * `{ ...beam, distanceM }` is then what a range of that length would measure, with spherical waves from each
   * element. The weights stay focused at infinity, and levels keep the far field's reference, so a directivity is the
   * one that the range would report. A distance inside the array is refused (see `checkDistance`).
   */
  readonly distanceM?: number;
}
