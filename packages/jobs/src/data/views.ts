// What the reports on data files share.
import { formatFrequency } from '@beambench/formats';
import type { TextTable } from '@beambench/plots';
import { type Block, type Draw, type Fact, figure } from '../report/blocks.js';

const MOST_ROWS_SHOWN = 24;
/** As many as one row of a legend holds. */
const MOST_TRACES = 6;

/** By the name that `plot` takes. The first is the default. */
export type Views = Readonly<Record<string, Draw>>;

export type Noted<Result> = Result & { readonly notes: readonly string[] };

/** What is found of one kind of data. Its job puts the result's notes between the facts and the blocks. */
export interface Described<Result> {
  readonly result: Noted<Result>;
  readonly facts: readonly (Fact | false | undefined)[];
  readonly blocks: readonly Block[];
}

export function figures(views: Views): Block[] {
  return Object.entries(views).map(([name, draw]) => figure(name, draw));
}

/** A terminal shows its first rows, and a page all of them. */
export function longTable(table: TextTable): Block {
  return { ...table, mostRows: MOST_ROWS_SHOWN };
}

/** To six figures, with its sign; a dash for one that does not exist. */
export function hertz(hz: number | null): string {
  if (hz === null) return '-';
  return `${hz <= -0.5 ? '-' : ''}${formatFrequency(Number(Math.round(Math.abs(hz)).toPrecision(6)))}`;
}

/** As many as one figure can tell apart, spread evenly from the first to the last. */
export function fewOf<Item>(items: readonly Item[]): readonly Item[] {
  if (items.length <= MOST_TRACES) return items;
  return Array.from(
    { length: MOST_TRACES },
    (_, i) => items[Math.round((i * (items.length - 1)) / (MOST_TRACES - 1))],
  );
}

/** Frequencies in the unit that suits the highest of them, and the name of that axis. */
export function frequencyAxis(highestHz: number): { xLabel: string; scaled: (hz: number) => number } {
  const power = Math.max(0, Math.min(3, Math.floor(Math.log10(highestHz) / 3)));
  return { xLabel: `Frequency (${['', 'k', 'M', 'G'][power]}Hz)`, scaled: (hz) => hz / 1000 ** power };
}
