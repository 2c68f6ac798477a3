// What a job has to say, for a terminal, a page or a file.
import type { Figure, TextTable } from '@beambench/plots';

/** The plotting library, which is loaded only to draw. */
export type Plots = typeof import('@beambench/plots');

export type Fact = readonly [name: string, value: string];
export type Draw = (plots: Plots) => Figure;

export interface Table extends TextTable {
  /** A terminal shows only so many. */
  readonly mostRows?: number;
}

/** A string is a paragraph. `false` and `undefined` are passed over, so that a block may have a condition. */
export type Block =
  | string
  | Table
  | { readonly facts: readonly Fact[] }
  | { readonly note: string }
  | { readonly section: string }
  | { readonly figure: string; readonly draw: Draw }
  | { readonly onPage: (plots: Plots) => readonly (Block | Figure)[] }
  | false
  | undefined;

export interface Report {
  readonly title: string;
  readonly blocks: readonly Block[];
}

export function facts(...pairs: readonly (Fact | false | undefined)[]): Block {
  return { facts: pairs.filter((pair) => typeof pair === 'object') };
}

/** Something that the reader should weigh, as a clause with no full stop. */
export function note(clause: string): Block {
  return { note: clause };
}

/** A heading on a page. */
export function section(heading: string): Block {
  return { section: heading };
}

/** Drawn only if it is looked at. The first is the one that a picture shows, unless another is named. */
export function figure(name: string, draw: Draw): Block {
  return { figure: name, draw };
}

/** What is too long for a terminal. It is made only for a page. */
export function onPage(make: (plots: Plots) => readonly (Block | Figure)[]): Block {
  return { onPage: make };
}

export function noteText(clause: string): string {
  return `Note: ${clause}.`;
}
