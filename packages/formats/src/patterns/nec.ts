import type { Pattern } from '@beambench/kernel';
import type { Contents } from '../contents.js';
import { Lines, type TextSource } from '../lines.js';
import { toHertz } from '../numerals.js';
import { SKIP } from '../tables/columns.js';
import type { Row } from '../tables/table.js';
import { patternsOfRows } from './pattern-table.js';

const BANNER = /- +radiation patterns +-/i;
const FREQUENCY = /^frequency\s*[:=]\s*(\S+)\s*mhz/i;
const COLUMNS = 11;

export function isNec(head: string): boolean {
  return /numerical electromagnetics code/i.test(head) || BANNER.test(head);
}

/** A NEC-2 listing. Each table of patterns belongs to the frequency last named. */
export function readNec(source: TextSource): Contents {
  const lines = new Lines(source);
  const patterns: Pattern[] = [];
  let frequencyHz: number | undefined;
  for (const line of lines) {
    const megahertz = FREQUENCY.exec(line)?.[1];
    if (megahertz) frequencyHz = lines.frequency(toHertz(lines.single('the frequency', megahertz), 1e6));
    else if (BANNER.test(line.slice(0, 200))) patterns.push({ ...readTable(source, lines), frequencyHz });
  }
  if (patterns.length === 0)
    throw lines.error('the listing has no RADIATION PATTERNS; add an RP card to the model');
  return { kind: 'pattern', patterns };
}

function readTable(source: TextSource, lines: Lines): Pattern {
  const isRow = (line = ''): boolean => /^[+-]?\.?\d/.test(line);
  let titles = '';
  while (!isRow(lines.peek())) titles += lines.expect('the rows of a pattern').slice(0, 200);
  const rows: Row[] = [];
  while (isRow(lines.peek())) {
    // A null has no word for its sense, and Fortran lets a minus sign touch the number before it.
    const text = lines
      .expect('a row')
      .replace(/linear|right|left/i, ' ')
      .replace(/(?<=\d)-(?=\d*\.)/g, ' -');
    rows.push({ values: lines.row(COLUMNS, 'a direction and its gains', text), line: lines.number });
  }
  // More rows after one line of text mean that the line was a row, damaged.
  const after = lines.next() ?? '';
  if (BANNER.test(after.slice(0, 200)) || FREQUENCY.test(after)) lines.back();
  else if (isRow(lines.peek())) throw lines.error('this is not a row of the pattern');
  const total = /directive/i.test(titles) ? 'directivity' : 'gain';
  const field = ['e theta [V]', 'e theta phase deg', 'e phi [V]', 'e phi phase deg'];
  return patternsOfRows(
    source,
    ['theta deg', 'phi deg', SKIP, SKIP, `${total} dBi`, SKIP, SKIP, ...field],
    rows,
  )[0];
}
