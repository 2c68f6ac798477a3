import { errorAt, type Source } from '../text.js';

const WITH_MARK = /^[+−-]?\d*[.,]\d+(e[+-]?\d+)?$/i;
const LIKE_THOUSANDS = /^[+−-]?[1-9]\d{0,2}[.,]\d{3}$/;

/** Judges a cell such as 2,450 by the table's other cells: only a decimal mark can be in 0,5 or 12.25. */
export class DecimalMarks {
  private readonly proved = new Set<string>();
  private readonly doubted = new Map<string, { cell: string; line: number }>();

  see(cells: readonly string[], line: number): void {
    for (const cell of cells) {
      const mark = cell.includes(',') ? ',' : '.';
      if (this.proved.has(mark) || !WITH_MARK.test(cell)) continue;
      if (!LIKE_THOUSANDS.test(cell)) this.proved.add(mark);
      else if (!this.doubted.has(mark)) this.doubted.set(mark, { cell, line });
    }
  }

  check(source: Source, separator: string): void {
    for (const [mark, { cell, line }] of this.doubted) {
      const other = mark === ',' ? '.' : ',';
      if (!this.proved.has(mark) && (this.proved.has(other) || this.doubted.has(other) || mark === separator))
        throw errorAt(
          source,
          line,
          `the mark in "${cell}" could be for decimals or thousands; save the numbers without thousands marks`,
        );
    }
  }
}
