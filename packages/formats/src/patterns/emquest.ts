import type { Contents, TableOptions } from '../contents.js';
import { linesOf, quoted, type TextSource } from '../lines.js';
import { hertzPer, numeral, toHertz } from '../numerals.js';
import { cellsOf, separatorOf, valueOf } from '../tables/cells.js';
import { columnOf, isAxis } from '../tables/columns.js';
import { errorAt } from '../text.js';
import { patternsOfRows } from './pattern-table.js';

const SECTION = /^"?frequency +\(([kmg]?hz)\)/i;
const FIRST_VALUE = 3;

/** One frequency's sections, which are its polarisations, side by side. */
interface Grid {
  readonly heading: string[];
  readonly rows: Map<string, { line: number; values: number[] }>;
}

export function isEmquest(head: string): boolean {
  return /^[^\t,;\n]*[\t,;][ "]*frequency +\([kmg]?hz\)[\t,; "]*\n.*(theta|phi|azimuth|elevation)/im.test(
    head,
  );
}

/** ETS-Lindgren EMQuest: for each polarisation and frequency, a matrix with one angle across and one down. */
export function readEmquest(source: TextSource, options: TableOptions): Contents {
  const lines = linesOf(source);
  const separator = separatorOf(lines);
  const grids = new Map<number, Grid>();
  let section: { name: string; hertzPerUnit: number } | undefined;
  let block: { grid: Grid; axis: string; across: number[]; column?: number } | undefined;

  for (const [i, text] of lines.entries()) {
    const cells = cellsOf(text, separator);
    const [name = '', second = '', third = ''] = cells
      .slice(0, FIRST_VALUE)
      .map((cell) => cell.slice(0, 100));
    const numberIn = (cell: string): number => {
      const value = valueOf(cell);
      if (value === undefined) throw errorAt(source, i + 1, `${quoted(cell)} is not a number`);
      return value;
    };
    const unit = SECTION.exec(second)?.[1];
    if (unit) [section, block] = [{ name, hertzPerUnit: hertzPer(unit) ?? 1 }, undefined];
    else if (!section || cells.length === 0) continue;
    else if (numeral(second) !== undefined && isAxis(columnOf(third, 0))) {
      const frequencyHz = toHertz(numberIn(second), section.hertzPerUnit);
      if (!(frequencyHz > 0 && frequencyHz < 1e15))
        throw errorAt(source, i + 1, `${second} cannot be a frequency`);
      const grid = grids.get(frequencyHz) ?? { heading: [], rows: new Map() };
      grids.set(frequencyHz, grid);
      block = { grid, axis: third, across: cells.slice(FIRST_VALUE).map(numberIn) };
    } else if (block && block.column === undefined) {
      if (!isAxis(columnOf(third, 0)))
        throw errorAt(source, i + 1, 'expected the name of an angle, and the units');
      if (block.grid.heading.length === 0) block.grid.heading.push(block.axis, third);
      block.column =
        block.grid.heading.push(`${section.name} ${cells.at(FIRST_VALUE)?.slice(0, 100) ?? ''}`) - 1;
    } else if (name !== '' || second !== '') block = undefined;
    else if (block?.column !== undefined) {
      const { grid, across, column } = block;
      if (cells.length !== FIRST_VALUE + across.length)
        throw errorAt(
          source,
          i + 1,
          `expected ${across.length} levels, but found ${Math.max(0, cells.length - FIRST_VALUE)}`,
        );
      across.forEach((angle, j) => {
        const key = `${angle} ${third}`;
        const row = grid.rows.get(key) ?? { line: i + 1, values: [angle, numberIn(third)] };
        row.values[column] = numberIn(cells[FIRST_VALUE + j]);
        grid.rows.set(key, row);
      });
    }
  }
  const patterns = [...grids].flatMap(([frequencyHz, { heading, rows }]) => {
    if (rows.size === 0)
      throw errorAt(source, lines.length, 'a frequency has no rows; it may have been cut short');
    const filled = Array.from(rows.values(), ({ line, values }) => ({
      line,
      values: heading.map((_, i) => values.at(i) ?? NaN),
    }));
    return patternsOfRows(source, heading, filled, { ...options, angleUnit: options.angleUnit ?? 'deg' }).map(
      (one) => ({ ...one, frequencyHz }),
    );
  });
  if (patterns.length === 0) throw errorAt(source, undefined, 'it has no block of angles and levels');
  return { kind: 'pattern', patterns };
}
