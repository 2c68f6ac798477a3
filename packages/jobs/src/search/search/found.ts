import type { ArrayDesign, HistogramBin, Price, RankedOrder } from '@beambench/kernel';
import type { Limits } from '../beam-limits.js';
import type { TableContents } from '../outputs.js';

export interface RankedDesign extends RankedOrder {
  /** The performance penalty, at the maximum scan. */
  readonly price: Price;
}

/** The best design, and how it was found. */
export interface SearchFindings extends RankedDesign {
  readonly limits: Pick<Limits, 'sllLimitDb'> & Partial<Limits>;
  /** Mirror images included. */
  readonly orders: number;
  /** Whether it is proven best. */
  readonly exact: boolean;
  readonly searchMs: number;
  /** Without `spacings` or `weights`. */
  readonly best?: readonly RankedDesign[];
  /** Of an exact search. */
  readonly ordersDone?: number;
  readonly histogram?: readonly HistogramBin[];
  /** These repeat a heuristic search. */
  readonly moves?: number;
  readonly seed?: number;
  readonly spacingsWavelengths?: readonly number[];
  /** With `weights`. */
  readonly table?: TableContents;
}

export interface Found {
  readonly result: SearchFindings;
  readonly design: ArrayDesign;
}
