import type { Block } from '@beambench/plots';
import type { Plots } from '../../report/blocks.js';

/** One of the thesis's numbers, beside ours. */
export interface Row {
  readonly claim: string;
  readonly thesis: number;
  /** Null if the model gives no such figure. */
  readonly computed: number | null;
  readonly agrees: boolean;
  readonly unit: string;
  /** How far apart the two may be and agree. */
  readonly within: number;
  /** Why they differ, when they do. */
  readonly why?: string;
}

export interface Section {
  readonly heading: string;
  readonly rows: readonly Row[];
  /** Its figures and notes, which follow its table in the report. */
  readonly blocks: (plots: Plots) => Block[];
}

interface Figures extends Pick<Row, 'thesis' | 'computed' | 'within' | 'why'> {
  readonly unit?: string;
  /** Default 2. */
  readonly decimals?: number;
}

export function claim(
  text: string,
  { thesis, computed, within, unit = '', decimals = 2, why }: Figures,
): Row {
  const agrees = computed !== null && Math.abs(computed - thesis) <= within + 1e-9;
  const rounded = computed === null ? null : Number(computed.toFixed(decimals)) + 0;
  return { claim: text, thesis, computed: rounded, agrees, unit, within, ...(!agrees && { why }) };
}
