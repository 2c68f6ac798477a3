// Satimo and MVG SatEnv exports. Their fields are scaled so that the squares add up to the gain.
import type { Contents, TableOptions } from '../contents.js';
import { Lines, linesOf, quoted, type TextSource } from '../lines.js';
import { hertzPer, numeral, spread, toHertz } from '../numerals.js';
import { cellsOf, separatorOf } from '../tables/cells.js';
import { columnOf, isAxis } from '../tables/columns.js';
import { interpret } from '../tables/read-table.js';
import { readTable, type Row, type Table } from '../tables/table.js';
import { unitOfAngles } from '../tables/units.js';
import { errorAt } from '../text.js';
import { throughThePole } from './components.js';

/** TRX's codes for the unit of an axis. */
const UNITS: Partial<Record<number, string>> = { 5: 'Hz', 7: 'rad' };

export function isSatimoText(head: string): boolean {
  return /^[1-4][,;]*\n(\w+=.*\n)*"?(frequency|phi|theta|azimuth|elevation)"?[\t,;]/i.test(head);
}

export function isTrx(head: string): boolean {
  return /^trxv\d/i.test(head);
}

/** The count of axes, any that are fixed, then a table: long, or a matrix with θ along its heading. */
export function readSatimoText(source: TextSource, options: TableOptions): Contents {
  const lines = linesOf(source);
  const start = lines.findIndex((line) => /^\s*"?[a-z]+"?[\t,;]+"?[a-z]/i.test(line));
  if (start < 0) throw errorAt(source, undefined, 'it has no heading, such as Phi, Theta and Gain');
  const separator = separatorOf(lines.slice(start + 1));
  const names = cellsOf(lines[start], separator);
  const isMatrix = names.length > 1 && names[1].includes('=');
  const table = isMatrix
    ? unfolded(readTable(source, lines.slice(start + 1), start + 2), names, start + 1)
    : readTable(source, lines.slice(start), start + 1);

  const fixed = lines.slice(0, start).flatMap((line, i) => {
    const match = /^\s*(frequency|theta|phi)=([^(]*)(?:\((\w+|°)\))?/i.exec(line);
    if (!match) return [];
    const [value, unit] = [numeral(match[2].trim()), match.at(3) ?? ''];
    if (value === undefined) throw errorAt(source, i + 1, `${quoted(match[2])} is not a number`);
    const scale = hertzPer(unit);
    return [
      scale ? { name: 'frequency Hz', value: toHertz(value, scale) } : { name: `${match[1]} ${unit}`, value },
    ];
  });
  const isCurve = !table.heading.map(columnOf).some(isAxis);
  if (isCurve || options.columns) return farField(table, options);
  const heading = [...table.heading, ...fixed.map(({ name }) => name)];
  const rows = table.rows.map((row) => ({
    ...row,
    values: [...row.values, ...fixed.map(({ value }) => value)],
  }));
  return farField({ source, heading, rows }, options);
}

/** A cell such as `Gain . dB=-3.14` opens each layer, and the cells after it are the rest of its θ. */
function unfolded({ source, heading, rows }: Table, names: readonly string[], line: number): Table {
  const starts = names.flatMap((name, i) => (name.includes('=') ? [i] : []));
  const thetas = names.slice(1, starts.at(1)).map((name) => numeral(name.slice(name.indexOf('=') + 1)));
  if (
    !thetas.every((theta) => theta !== undefined) ||
    starts.some((start, i) => start !== 1 + i * thetas.length) ||
    heading.length !== 1 + starts.length * thetas.length
  )
    throw errorAt(source, line, 'the heading does not give the same angles for each layer of the rows');
  const damaged = rows.find(({ cells }) => cells);
  if (damaged) throw errorAt(source, damaged.line, 'this row holds something that is not a number');
  return {
    source,
    heading: [
      names[0],
      /theta/i.test(names[0]) ? 'Phi' : 'Theta',
      ...starts.map((start) => names[start].split('=')[0].slice(0, 100)),
    ],
    rows: rows.flatMap(({ line, values }) =>
      thetas.map((theta, i) => ({
        line,
        values: [values[0], theta, ...starts.map((start) => values[start + i])],
      })),
    ),
  };
}

/** Counts, metadata, axes and layers, then the stored layers' values with the last axis running fastest. */
export function readTrx(source: TextSource, options: TableOptions): Contents {
  const lines = new Lines(source);
  const version = lines.expect('its version');
  if (!/^trxv5/i.test(version)) throw lines.error(`it begins ${quoted(version)}, and only TRXV5 is read`);
  const [axisCount, stored, derived, notes] = [
    'axes',
    'stored layers',
    'derived layers',
    'metadata lines',
  ].map((what, i) => {
    const count = lines.single(`the count of ${what}`);
    return i >= 2 && count === 0 ? 0 : lines.count(count, `the count of ${what}`);
  });
  if (axisCount > 8) throw lines.error(`it has ${axisCount} axes, and the limit is 8`, 2);
  for (let i = 0; i < notes; i++) lines.expect('the end of its metadata');
  const axes = Array.from({ length: axisCount }, () => readAxis(lines));
  const layers = Array.from({ length: stored + derived }, () =>
    [lines.expect('a layer'), lines.expect("a layer's code")][0].slice(0, 100),
  );

  const rows: Row[] = lines
    .rows(
      axes.reduce((count, { values }) => count * values.length, 1),
      stored,
      'the layers',
    )
    .map(({ line, values }, row) => {
      let rest = row;
      const place = axes.toReversed().map((axis) => {
        const value = axis.values[rest % axis.values.length];
        rest = Math.floor(rest / axis.values.length);
        return value;
      });
      return { line, values: [...place.reverse(), ...values] };
    });
  lines.end();
  return farField(
    { source, heading: [...axes.map(({ name }) => name), ...layers.slice(0, stored)], rows },
    options,
  );
}

function readAxis(lines: Lines): { name: string; values: ArrayLike<number> } {
  const name = lines.expect('an axis').slice(0, 100);
  const text = lines.expect("an axis's range");
  const [range, list] = [text.replace(/\b(lin|list)\b.*/i, ''), /\blist\b(.*)/i.exec(text)?.[1]];
  const [code, stated, first, last] = lines.row(4, "an axis's unit, count, first and last", range);
  const count = lines.count(stated, "an axis's count");
  const listed = list === undefined ? undefined : lines.numbers(list);
  while (listed && listed.length < count)
    for (const value of lines.numbers(lines.expect("an axis's values"))) listed.push(value);
  if (listed && listed.length !== count)
    throw lines.error(`expected ${count} values of the axis, but found ${listed.length}`);
  return { name: `${name} ${UNITS[code] ?? ''}`.trim(), values: listed ?? spread(first, last, count) };
}

function farField(table: Table, options: TableOptions): Contents {
  if (table.heading.some((name) => /^(polar|probe)\b/i.test(name))) {
    throw errorAt(
      table.source,
      undefined,
      'it holds raw probe data at the arch, not a far field; run the near-field to far-field transform in SatEnv and export that',
    );
  }
  // SatEnv writes radians, and does not say so.
  const angleUnit =
    options.angleUnit ?? unitOfAngles(table, table.heading.map(columnOf).filter(isAxis)) ?? 'rad';
  const contents = interpret(table, { ...options, angleUnit });
  if (contents.kind !== 'pattern') return contents;
  const isScaledField = table.heading.some((name) => /^e\((theta|phi)\)\W+real/i.test(name));
  const patterns = contents.patterns.map((pattern) =>
    throughThePole(
      isScaledField && pattern.quantity === 'level' ? { ...pattern, quantity: 'gain' } : pattern,
    ),
  );
  return { ...contents, patterns };
}
