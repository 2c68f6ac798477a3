import { quoted } from '../lines.js';
import { errorAt, type Source } from '../text.js';
import { cellsOf, isComment, separatorOf, valueOf } from './cells.js';
import { columnOf, isAxis } from './columns.js';
import { DecimalMarks } from './decimal-marks.js';
import { headingIn } from './heading.js';

export const MOST_TABLE_BYTES = 64 * 2 ** 20;
const MOST_COLUMNS = 20_000;
/** Lines that frame a block, and the rule under a heading. */
const FRAME = /^[\s"]*(begin\b|end[\s,;"]*$|[-=]{4})/i;

export interface Row {
  readonly line: number;
  /** NaN for a gap, and for text. */
  readonly values: readonly number[];
  /** Kept only if one of them is text. */
  readonly cells?: readonly string[];
}

/** Rows of one width. Text is a fault only in a column that is asked for as numbers. */
export interface Table {
  readonly source: Source;
  /** Empty names where there is no heading. */
  readonly heading: readonly string[];
  readonly rows: readonly Row[];
}

/** Finds the separator, the decimal mark and the heading, and passes over titles, comments and empty rows. */
export function readTable(source: Source, lines: readonly string[], firstLine = 1): Table {
  const separator = separatorOf(lines);
  const plain = firstRowOf(lines, separator);
  if (plain < 0)
    throw errorAt(source, undefined, 'there are no rows of numbers, such as an angle and a level');
  const firstWidth = cellsOf(lines[plain], separator).length;
  if (firstWidth > MOST_COLUMNS)
    throw errorAt(source, firstLine + plain, `it has more than the limit of ${MOST_COLUMNS} columns`);
  const first = withDamagedRows(lines, plain, separator, firstWidth);
  const above = lines.slice(0, first).filter((line) => !FRAME.test(line));
  const heading =
    headingIn(above, separator, firstWidth) ?? new Array<string>(widthFrom(lines, first, separator)).fill('');

  const rows: Row[] = [];
  const marks = new DecimalMarks();
  for (let i = first; i < lines.length; i++) {
    const cells = isComment(lines[i]) || FRAME.test(lines[i]) ? [] : cellsOf(lines[i], separator);
    const isRepeatedHeading = cells.length > 0 && cells.every((cell, column) => cell === heading[column]);
    if (cells.length === 0 || isRepeatedHeading) continue;
    const endsInGap = separator !== ' ' && lines[i].split(separator).length >= heading.length;
    if (cells.length > heading.length || (cells.length < heading.length && !endsInGap))
      throw errorAt(source, firstLine + i, `expected ${heading.length} values, but found ${cells.length}`);
    const values = heading.map((_, column) => valueOf(cells.at(column) ?? ''));
    marks.see(cells, firstLine + i);
    rows.push({
      line: firstLine + i,
      values: values.map((value) => value ?? NaN),
      cells: values.includes(undefined) ? cells : undefined,
    });
  }
  marks.check(source, separator);
  return { source, heading, rows };
}

/**
 * A row with a gap or a damaged cell can look like a title. It is a row if a heading that we understand stands
 * above it, or if it begins with a number and is mostly numbers.
 */
function withDamagedRows(lines: readonly string[], plain: number, separator: string, width: number): number {
  let [first, likely] = [plain, plain];
  for (let i = plain - 1; i >= 0; i--) {
    const cells = isComment(lines[i]) || FRAME.test(lines[i]) ? [] : cellsOf(lines[i], separator);
    if (cells.length === 0) continue;
    const numbers = cells.filter((cell) => Number.isFinite(valueOf(cell))).length;
    const fits =
      cells.length === width ||
      (separator !== ' ' && cells.length < width && lines[i].split(separator).length >= width);
    if (numbers === 0 || !fits) break;
    likely = i;
    if (valueOf(cells[0]) !== undefined && 2 * numbers >= cells.length) first = i;
  }
  if (likely === first) return first;
  const heading = headingIn(
    lines.slice(0, likely).filter((line) => !FRAME.test(line)),
    separator,
    width,
  );
  return heading?.map(columnOf).some((column) => isAxis(column) || column.role === 'frequency')
    ? likely
    : first;
}

/** Without a heading, the first row may end in a gap. */
function widthFrom(lines: readonly string[], first: number, separator: string): number {
  const room = separator === ' ' ? 0 : lines[first].split(separator).length;
  const widths = lines.slice(first, first + 100).map((line) => cellsOf(line, separator).length);
  return Math.min(MOST_COLUMNS, Math.max(widths[0], ...widths.filter((width) => width <= room)));
}

/** Two numbers make a row. One with text too must be followed by its like, or it is a title. */
function firstRowOf(lines: readonly string[], separator: string): number {
  const shapeOf = (line: string): string =>
    isComment(line)
      ? ''
      : cellsOf(line, separator)
          .map((cell) => {
            const value = valueOf(cell);
            // Text that begins as a number is a damaged number, and must be reported and not passed over.
            if (value === undefined) return /^[+-]?\.?\d[^\s:/-]*$/.test(cell) ? 'd' : 't';
            return Number.isNaN(value) ? '_' : 'n';
          })
          .join('');
  let waiting: { index: number; stem: string } | undefined;
  for (const [index, line] of lines.entries()) {
    const shape = shapeOf(line);
    if (shape === '') continue;
    const stem = shape.slice(0, Math.max(shape.lastIndexOf('n'), shape.lastIndexOf('d')) + 1);
    if (waiting?.stem === stem) return waiting.index;
    const isRow = shape.includes('n') && shape.replace(/[_t]/g, '').length >= 2;
    if (isRow && !shape.includes('t')) return index;
    waiting = isRow ? { index, stem } : undefined;
  }
  return waiting?.index ?? -1;
}

export function textAt({ values, cells }: Row, column: number): string {
  return cells?.at(column) ?? (Number.isNaN(values[column]) ? '' : String(values[column]));
}

/** Whether a column holds any number. One of remarks does not. */
export function hasNumbers({ rows }: Table, column: number): boolean {
  return rows.some(({ values }) => !Number.isNaN(values[column]));
}

/** A column as numbers, with NaN for its gaps. Only a level in dB may be `-inf`. */
export function numbersIn({ source, rows }: Table, column: number, mayBeInfinite = false): Float64Array {
  const numbers = new Float64Array(rows.length);
  rows.forEach(({ line, values, cells }, i) => {
    const cell = cells?.at(column) ?? '';
    if (valueOf(cell) === undefined) throw errorAt(source, line, `${quoted(cell)} is not a number`);
    if (values[column] === -Infinity && !mayBeInfinite)
      throw errorAt(source, line, 'only a level can be infinite');
    numbers[i] = values[column];
  });
  return numbers;
}

export function gapNote(rows: number): string | undefined {
  return rows > 0 ? `empty cells in ${rows} of its rows are left out` : undefined;
}

/** Refuses the first number beyond what the quantity could be, which is how garbled digits show. */
export function bounded(
  table: Table,
  values: Float64Array,
  least: number,
  most: number,
  what: string,
): Float64Array {
  const row = values.findIndex((value) => value < least || value > most);
  if (row < 0) return values;
  throw errorAt(table.source, table.rows[row].line, `${values[row]} cannot be ${what}`);
}

/** The indices of the items that share each key, in order of first appearance. */
export function groupsOf<Key>(indices: Iterable<number>, keyOf: (index: number) => Key): Map<Key, number[]> {
  const groups = new Map<Key, number[]>();
  for (const index of indices) {
    const key = keyOf(index);
    const group = groups.get(key);
    if (group) group.push(index);
    else groups.set(key, [index]);
  }
  return groups;
}

export function picked(values: Float64Array, indices: readonly number[]): Float64Array {
  return Float64Array.from(indices, (index) => values[index]);
}
