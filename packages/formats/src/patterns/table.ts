import { parse } from 'csv-parse/sync';
import { decodeText, errorAt, type Source } from '../text.js';

const MOST_BYTES = 64 * 2 ** 20;
const LINES_TO_SNIFF = 200;
const SEPARATORS = ['\t', ';', ',', '|', ' '];
const NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

/** Numbers in columns. A gap (an empty cell, or NaN) is NaN. */
export interface Table {
  readonly heading?: readonly string[];
  readonly rows: readonly { readonly line: number; readonly values: readonly number[] }[];
}

/** Finds the separator, the decimal mark and the heading, and passes over titles, comments and empty rows. */
export function readTable(source: Source): Table {
  const lines = decodeText(source, MOST_BYTES).split('\n');
  const opening = lines.filter((line) => /\d/.test(line)).slice(0, LINES_TO_SNIFF);
  const scores = SEPARATORS.map(
    (separator) => opening.filter((line) => isData(cellsOf(line, separator))).length,
  );
  const separator = SEPARATORS[scores.indexOf(Math.max(...scores))];

  const first = lines.findIndex((line) => isData(cellsOf(line, separator)));
  if (first < 0)
    throw errorAt(source, undefined, 'there are no rows of numbers, such as an angle and a level');
  const heading = headingIn(lines.slice(0, first), separator, cellsOf(lines[first], separator).length);
  const width = heading?.length ?? cellsOf(lines[first], separator).length;

  const rows = lines.slice(first).flatMap((text, i) => {
    const line = first + i + 1;
    const cells = /^\s*[#!%]/.test(text) ? [] : cellsOf(text, separator);
    if (cells.length === 0) return [];
    if (
      cells.length > width ||
      (cells.length < width && !text.trimEnd().endsWith(separator) && !text.endsWith('\t'))
    ) {
      throw errorAt(source, line, `expected ${width} values, but found ${cells.length}`);
    }
    const values = Array.from({ length: width }, (_, column) => {
      const value = valueOf(cells.at(column) ?? '');
      if (value === undefined)
        throw errorAt(source, line, `${JSON.stringify(cells[column].slice(0, 40))} is not a number`);
      return value;
    });
    return [{ line, values }];
  });
  return { heading, rows };
}

function headingIn(lines: readonly string[], separator: string, width: number): string[] | undefined {
  const headings = lines.map((line) =>
    cellsOf(line.replace(/^\s*[#!%]/, '').replace(/ +(?=[[(])/g, ''), separator),
  );
  const last = headings.findLast((cells) => cells.length > 0);
  return last && last.length >= width && (separator !== ' ' || last.length === width) ? last : undefined;
}

/** Without the empty cells that spreadsheets leave at the end. */
function cellsOf(line: string, separator: string): string[] {
  const cells = split(line, separator).map((cell) => cell.trim());
  return cells.slice(0, cells.findLastIndex((cell) => cell !== '') + 1);
}

function split(line: string, separator: string): string[] {
  if (separator === ' ') return line.trim().split(/\s+/);
  if (!line.includes('"')) return line.split(separator);
  try {
    return parse(line, { delimiter: separator, relax_quotes: true, trim: separator !== '\t' })[0];
  } catch {
    return [line];
  }
}

function isData(cells: readonly string[]): boolean {
  const values = cells.map(valueOf);
  return !values.includes(undefined) && values.filter((value) => !Number.isNaN(value)).length >= 2;
}

/** A comma that is left inside a cell can only be a decimal mark. */
function valueOf(cell: string): number | undefined {
  const text = cell.replace(',', '.').replace('−', '-');
  if (NUMBER.test(text)) return Number.isFinite(Number(text)) ? Number(text) : undefined;
  if (/^-inf(inity)?$/i.test(text)) return -Infinity;
  return /^(nan|n\/?a|#n\/a|)$/i.test(text) ? NaN : undefined;
}
