import { InputError } from '@beambench/kernel';
import type { Contents, Curve, TableOptions } from '../contents.js';
import { linesOf, quoted, type TextSource } from '../lines.js';
import { networksIn } from '../networks/network-table.js';
import { hertzPer, toHertz } from '../numerals.js';
import { patternsIn } from '../patterns/pattern-table.js';
import { errorAt } from '../text.js';
import { type Column, columnOf, isAxis, isPart } from './columns.js';
import { hasNumbers, MOST_TABLE_BYTES, numbersIn, picked, readTable, type Table } from './table.js';
import { degreesIn, hertzIn, roundedDeg, unitOfAngles } from './units.js';

/** Analysers and CST write one block for each trace, each under a heading of its own. */
const BLOCK_HEADING = /^[\s#"]{0,40}freq(uency)?\s?[[(/].*[a-z]\d/i;

/** Any export that is columns under a heading: a pattern, a network, or else plain curves. */
export function readAnyTable(source: TextSource, options: TableOptions): Contents {
  if (source.content.length > MOST_TABLE_BYTES)
    throw errorAt(
      source,
      undefined,
      `it is larger than the limit of ${MOST_TABLE_BYTES / 2 ** 20} MB for a table`,
    );
  const lines = linesOf(source);
  const starts = [0, ...lines.flatMap((line, i) => (BLOCK_HEADING.test(line) ? [i] : [])).slice(1)];
  const blocks = starts.map((start, i) => readTable(source, lines.slice(start, starts.at(i + 1)), start + 1));
  return interpret(sideBySide(blocks), options);
}

function sideBySide(blocks: readonly Table[]): Table {
  const [first, ...others] = blocks;
  if (others.length === 0) return first;
  for (const { source, rows } of others) {
    if (
      rows.length !== first.rows.length ||
      rows.some(({ values }, i) => values[0] !== first.rows[i].values[0])
    )
      throw errorAt(
        source,
        rows.at(0)?.line,
        'this block has other frequencies than the first; export it on its own',
      );
  }
  for (const block of others) block.heading.forEach((_, column) => numbersIn(block, column, true));
  const joined = <Item>(of: (block: Table) => readonly Item[]): Item[] =>
    blocks.flatMap((block) => of(block).slice(block === first ? 0 : 1));
  return {
    source: first.source,
    heading: joined(({ heading }) => heading),
    rows: first.rows.map((row, i) => ({ ...row, values: joined(({ rows }) => rows[i].values) })),
  };
}

export function interpret(table: Table, options: TableOptions): Contents {
  const columns = options.columns
    ? named(table, options.columns)
    : completed(table, table.heading.map(columnOf));
  const [frequency, axis] = [columns.find(({ role }) => role === 'frequency'), columns.find(isAxis)];
  const hasLevel = columns.some(({ role }) => role === 'level' || role === 're');
  const terms = new Set(
    columns.flatMap(({ term, role }) => (term && (role === 'level' || role === 're') ? [term.join()] : [])),
  );

  if (frequency && terms.size > (axis ? 1 : 0)) return networksIn(table, columns, frequency, options);
  if (frequency && !axis)
    return curvesIn(table, columns, frequency, { unit: 'Hz', values: hertzIn(table, frequency) });
  if (axis && hasLevel) return patternsIn(table, columns, options);
  if (axis && columns.some(isPart)) {
    const values = degreesIn(table, axis, options.angleUnit ?? unitOfAngles(table, [axis]));
    return curvesIn(table, columns, axis, { unit: 'deg', values });
  }
  // A damaged cell is the likelier cause, and the more useful thing to say.
  for (const { index } of columns) if (hasNumbers(table, index)) numbersIn(table, index, true);
  throw errorAt(
    table.source,
    table.rows.at(0)?.line,
    `it is not clear which of its ${columns.length} columns hold angle and level; head them theta_deg and ` +
      'level_db, or name each, as in --columns theta:deg,-,level:db',
  );
}

/** `-` skips a column, and so does a list that ends early. */
function named({ source, heading }: Table, names: readonly string[]): Column[] {
  if (names.length > heading.length)
    throw errorAt(source, undefined, `--columns names ${names.length} columns, but it has ${heading.length}`);
  return names.flatMap((name, index) => {
    if (/^(-?|skip)$/i.test(name.trim())) return [];
    const column = columnOf(name, index);
    if (column.role) return [column];
    throw new InputError(
      `--columns does not know ${quoted(name)}; use names such as theta:deg, phi:rad, frequency:mhz, level:db, ` +
        'gain:dbi, phase:deg, s21:db, s11:re, or - to skip',
    );
  });
}

/** Of just two columns of numbers, whichever is not known to be the angle or the level is the other. */
function completed(table: Table, all: readonly Column[]): readonly Column[] {
  const numeric = all.filter(({ index }) => hasNumbers(table, index));
  if (numeric.length !== 2 || numeric.some(({ role }) => role === 'frequency')) return all;
  const [angle, level] = isAxis(numeric[1]) || isPart(numeric[0]) ? numeric.toReversed() : numeric;
  return all.map((column) => ({
    ...column,
    role: column.role ?? (column === angle ? 'angle' : column === level ? 'level' : undefined),
  }));
}

function fixedIn({ settings }: Column): Pick<Curve, 'frequencyHz' | 'phiDeg'> {
  const stated = settings.filter(({ value }) => Number.isFinite(value));
  const frequency = stated.find(({ unit }) => hertzPer(unit));
  const phi = stated.find(({ name, unit }) => /^phi$/i.test(name) && unit === 'deg');
  return {
    frequencyHz: frequency && toHertz(frequency.value, hertzPer(frequency.unit) ?? 1),
    phiDeg: phi && roundedDeg(phi.value),
  };
}

function curvesIn(
  table: Table,
  columns: readonly Column[],
  along: Column,
  axis: { unit: 'Hz' | 'deg'; values: Float64Array },
): Contents {
  const rows = [...axis.values.keys()].filter((row) => !Number.isNaN(axis.values[row]));
  const curves = columns
    .filter((column) => column !== along && hasNumbers(table, column.index))
    .map((column) => ({
      name: column.name,
      values: picked(numbersIn(table, column.index), rows),
      ...fixedIn(column),
    }));
  if (rows.length === 0 || curves.length === 0)
    throw errorAt(table.source, undefined, 'no row has two numbers');
  const note =
    axis.unit === 'deg'
      ? 'it holds phase but no level, so it is not a pattern'
      : curves.some(({ name }) => /formatted data/i.test(name))
        ? 'the file does not say what its trace is; name it, as in --columns frequency,s21:db'
        : 'its columns name no S-parameter with a level, so it is not a network; --columns can name them';
  return { kind: 'curves', axis: { ...axis, values: picked(axis.values, rows) }, curves, notes: [note] };
}
