// A result's figures: one for a picture, or all of them in a report.
import { InputError } from '@beambench/kernel';
import type * as Plots from '@beambench/plots';
import { figureWriters } from '../../figure-writers.js';
import type { Writers } from '../../files.js';
import { facts, paragraphs, table } from '../../terminal/text.js';

const MOST_ROWS_SHOWN = 24;
/** As many as one row of a legend holds. */
const MOST_TRACES = 6;

/** By the name that `--plot` takes. The first is the default. */
export type Views = Readonly<Record<string, (plots: typeof Plots) => Plots.Figure>>;

/** One result, for programs, for a terminal and for a page. */
export interface Findings {
  readonly json: object;
  readonly facts: readonly (readonly [name: string, value: string])[];
  readonly tables: readonly Plots.TextTable[];
  readonly views: Views;
  readonly notes: readonly string[];
  /** For the foot of a page. */
  readonly howToRead?: string;
}

export function findingsWriters(title: string, plot?: string): Writers<Findings> {
  return {
    ...figureWriters<Findings>((plots, { views }) => {
      const names = Object.keys(views);
      if (names.includes(plot ?? names[0])) return views[plot ?? names[0]](plots);
      throw new InputError(`this data has no ${plot} plot; it has ${names.join(', ')}`);
    }),
    html: async ({ facts: pairs, tables, views, notes, howToRead }) => {
      const plots = await import('@beambench/plots');
      const blocks = [
        { heading: ['Quantity', 'Value'], rows: pairs },
        ...notes.map(noteText),
        ...Object.values(views).map((draw) => draw(plots)),
        ...tables,
        ...(howToRead ? [howToRead] : []),
      ];
      return plots.renderReport({ title, sections: [{ blocks }] });
    },
  };
}

export function noteText(note: string): string {
  return `Note: ${note}.`;
}

export function findingsText({ facts: pairs, tables, notes }: Findings): string {
  const shortened = ({ heading, rows }: Plots.TextTable): string =>
    table({ heading, rows: rows.slice(0, MOST_ROWS_SHOWN) }) +
    (rows.length > MOST_ROWS_SHOWN
      ? `\n… and ${rows.length - MOST_ROWS_SHOWN} more, which --json lists`
      : '');
  const text = paragraphs(facts(pairs), ...tables.map(shortened), notes.map(noteText).join('\n'));
  // Labels come from files, and must not drive the terminal.
  return text.replace(/(?!\n)\p{Cc}/gu, '�');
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
