import type { Pattern } from '@beambench/kernel';
import type { Network, NetworkSweep } from '@beambench/rf';

/** For a table that does not state its units, and whose values do not settle them. */
export interface TableUnits {
  readonly angleUnit?: 'deg' | 'rad';
  /** `field` and `power` are linear. */
  readonly levelUnit?: 'db' | 'field' | 'power';
}

export interface TableOptions extends TableUnits {
  /** In place of the table's own heading, such as `['theta:deg', '-', 'gain:dbi']`. */
  readonly columns?: readonly string[];
}

/** A column of a table that is neither a pattern nor a network, under its own name. A gap is NaN. */
export interface Curve {
  readonly name: string;
  readonly values: Float64Array;
  /** Where its name states them, as a solver's does. */
  readonly frequencyHz?: number;
  readonly phiDeg?: number;
}

/** What a data file holds. */
export type Contents = (
  | { readonly kind: 'network'; readonly network: Network }
  | { readonly kind: 'sweep'; readonly sweep: NetworkSweep }
  | {
      readonly kind: 'pattern';
      readonly patterns: readonly Pattern[];
      /** Where the file states a peak that its samples need not reach. */
      readonly statedPeakDb?: number;
    }
  | {
      readonly kind: 'curves';
      readonly axis: { readonly unit: 'Hz' | 'deg'; readonly values: Float64Array };
      readonly curves: readonly Curve[];
    }
) & {
  /** What the reader assumed or changed, which its user should know. */
  readonly notes?: readonly string[];
};
