import type { Contents } from '../contents.js';
import { Lines, type TextSource } from '../lines.js';
import { plainNumbers } from '../numerals.js';
import { SKIP } from '../tables/columns.js';
import type { Row } from '../tables/table.js';
import { patternsOfRows } from './pattern-table.js';

const complex = (...names: string[]): string[] => names.flatMap((name) => [`re ${name}`, `im ${name}`]);

/** By ICOMP. 5 to 8 hold ratios alone. */
const COMPONENTS: Partial<Record<number, string[]>> = {
  1: complex('theta', 'phi'),
  2: complex('right', 'left'),
  3: complex('horizontal', 'vertical'),
  4: ['co [V]', SKIP, 'cross [V]', SKIP],
  9: ['total [V]', SKIP, SKIP, SKIP],
};

export function isCut(head: string): boolean {
  return /^(.*\n)?(\S+[ \t]+){2}\d+[ \t]+\S+[ \t]+-?\d[ \t]+[12][ \t]+[23]\n(\S+[ \t]+){3}\S+([ \t]+\S+[ \t]+\S+)?\n/.test(
    head,
  );
}

/** TICRA GRASP cuts. The file has no frequencies: a cut whose fixed angle has come before starts another set. */
export function readCut(source: TextSource): Contents {
  const lines = new Lines(source);
  const sets: { code: number; fixed: Set<number>; heading: string[]; rows: Row[] }[] = [];
  do {
    // The line of free text may be blank.
    if (plainNumbers(lines.expect('a cut'))?.length === 7) lines.back();
    const [first, step, count, fixed, code, kind, components] = lines.row(7, "a cut's parameters");
    const names = COMPONENTS[Math.abs(code)];
    if (components !== 2)
      throw lines.error(`it has ${components} components, so it is a near field, not a far field`);
    if (!names)
      throw lines.error(`ICOMP ${code} gives no level; export the cuts as linear or circular components`);
    if (kind !== 1 && kind !== 2) throw lines.error(`ICUT must be 1 or 2, not ${kind}`);

    let set = sets.at(-1);
    if (set?.code !== code || set.fixed.has(fixed))
      sets.push((set = { code, fixed: new Set(), heading: ['theta deg', 'phi deg', ...names], rows: [] }));
    set.fixed.add(fixed);
    for (const [i, { line, values }] of lines
      .rows(lines.count(count, 'the count of samples'), 4, 'a field')
      .entries()) {
      const swept = first + i * step;
      set.rows.push({ line, values: kind === 1 ? [swept, fixed, ...values] : [fixed, swept, ...values] });
    }
  } while (lines.peek() !== undefined);
  return {
    kind: 'pattern',
    patterns: sets.flatMap(({ heading, rows }) => patternsOfRows(source, heading, rows)),
  };
}
