import { parse } from 'csv-parse/sync';
import { numeral } from '../numerals.js';

const SEPARATORS = ['\t', ';', ',', '|', ' '];
const LINES_TO_SNIFF = 200;
const GAP = /^(-?nan|n\/?a|#n\/a|null|-{0,3})$/i;

/** A spreadsheet's error, such as #VALUE!, is a damaged cell and no comment. */
export function isComment(line: string): boolean {
  return /^\s*"?([!%]|\/\/|#(?!n\/a|[\w/]{3,7}[!?](?!\s*\p{L})))/iu.test(line);
}

/** The one that turns the opening rows most nearly into numbers. */
export function separatorOf(lines: readonly string[]): string {
  const opening: string[] = [];
  for (const line of lines) {
    if (/\d/.test(line) && !isComment(line) && opening.push(line) === LINES_TO_SNIFF) break;
  }
  const scores = SEPARATORS.map((separator) =>
    opening.reduce((score, line) => {
      const values = cellsOf(line, separator).map(valueOf);
      const known = values.filter((value) => value !== undefined);
      return known.filter((value) => !Number.isNaN(value)).length < 2
        ? score
        : score + known.length / values.length;
    }, 0),
  );
  return SEPARATORS[scores.indexOf(Math.max(...scores))];
}

/** Without the empty cells that spreadsheets leave at the end. */
export function cellsOf(line: string, separator: string): string[] {
  const cells = split(line, separator).map((cell) => cell.trim());
  return cells.slice(0, cells.findLastIndex((cell) => cell !== '') + 1);
}

function split(line: string, separator: string): string[] {
  if (separator === ' ') return line.trim().split(/\s+/);
  if (!line.includes('"')) return line.split(separator);
  // Starting a parser costs more than a row of plainly quoted cells does.
  const plain = line.split(separator).map((cell) => cell.replace(/^\s*"([^"]*)"\s*$/, '$1'));
  if (!plain.some((cell) => cell.includes('"'))) return plain;
  try {
    return parse(line, { delimiter: separator, relax_quotes: true, ltrim: separator !== '\t' })[0];
  } catch {
    return [line];
  }
}

/** NaN for a gap, and undefined for text. A comma that is left inside a cell can only be a decimal mark. */
export function valueOf(cell: string): number | undefined {
  return numeral(cell) ?? (GAP.test(cell) ? NaN : undefined);
}
