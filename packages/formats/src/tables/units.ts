// Columns in our units. What neither the heading, the user nor the values settle is refused.
import { amplitudeToDb, degrees, highest, lowest } from '@beambench/kernel';
import type { TableUnits } from '../contents.js';
import { quoted } from '../lines.js';
import { toHertz } from '../numerals.js';
import { errorAt } from '../text.js';
import type { Column } from './columns.js';
import { bounded, numbersIn, type Table } from './table.js';

export const NULL_DB = amplitudeToDb(0);
/** What CST and many analysers write for no signal. */
const PLACEHOLDER_DB = -200;
const MOST_DB = 600;
const LEAST_BARE_HZ = 1e5;

function reach(table: Table, { index }: Column): number {
  return highest(numbersIn(table, index).map(Math.abs));
}

/** Of angle columns that state none: degrees, if any is too wide for radians. */
export function unitOfAngles(table: Table, columns: readonly Column[]): 'deg' | undefined {
  return columns.some((column) => reach(table, column) > 2 * Math.PI + 0.1) ? 'deg' : undefined;
}

/** To a millionth of a degree, so that 90.0000000000002 is 90. */
export function roundedDeg(angleDeg: number): number {
  return Math.round(angleDeg * 1e6) / 1e6 + 0;
}

export function degreesIn(table: Table, column: Column, assumed: TableUnits['angleUnit']): Float64Array {
  const unit = column.angleUnit ?? assumed ?? (reach(table, column) > 0 ? undefined : 'deg');
  const what = column.role === 'phase' ? 'phases' : 'angles';
  if (!unit)
    throw errorAt(
      table.source,
      undefined,
      `its ${what} could be degrees or radians; say which with --angle-unit deg or rad`,
    );
  if (unit === 'rad' && !column.angleUnit && unitOfAngles(table, [column]))
    throw errorAt(
      table.source,
      undefined,
      'its angles pass 2π, so they do not look like radians; name its columns with their units, as in --columns theta:deg,level:db',
    );
  const values = numbersIn(table, column.index);
  const inDegrees = unit === 'rad' ? values.map(degrees) : values;
  if (column.role === 'phase') return bounded(table, inDegrees, -1e9, 1e9, 'a phase in degrees');
  return bounded(table, inDegrees, -3600, 3600, 'an angle in degrees').map(roundedDeg);
}

/** Phases are often in degrees where directions are not, so their own range comes before the user's word. */
export function phasesIn(table: Table, column: Column, units: TableUnits): Float64Array {
  return degreesIn(table, column, unitOfAngles(table, [column]) ?? units.angleUnit);
}

/** Radios report these in dB, and seldom say so. */
export function isUsuallyDb({ name, levelUnit, isLinear }: Column): boolean {
  return !levelUnit && !isLinear && /^(snr|rssi)/i.test(name);
}

export function decibelsIn(table: Table, column: Column, assumed: TableUnits['levelUnit']): Float64Array {
  const levels = numbersIn(table, column.index, true);
  // A linear field may be signed, but then it is normalised.
  const isTooLowForLinear = lowest(levels) < -1 && !column.isLinear;
  const unit = column.levelUnit ?? assumed ?? (isTooLowForLinear || isUsuallyDb(column) ? 'db' : undefined);
  if (!unit) {
    const levels = column.name ? `the levels in ${quoted(column.name)}` : 'its levels';
    throw errorAt(
      table.source,
      undefined,
      `${levels} could be dB or linear; say which with --level-unit db, field or power`,
    );
  }
  if (unit !== 'db' && !column.levelUnit && isTooLowForLinear)
    throw errorAt(
      table.source,
      undefined,
      'its levels fall below −1, so they do not look linear; name its columns with their units, as in --columns theta:deg,level:db',
    );
  if (unit === 'power') bounded(table, levels, 0, Infinity, 'a linear power');
  const sign = column.isLoss && highest(levels) > -lowest(levels) ? -1 : 1;
  const toDb = {
    db: (level: number) => (level === PLACEHOLDER_DB ? NULL_DB : sign * level + 0),
    field: (level: number) => amplitudeToDb(Math.abs(level)),
    power: (level: number) => amplitudeToDb(Math.sqrt(level)),
  }[unit];
  return boundedDb(
    table,
    levels.map((level) => toDb(level) + column.offsetDb),
  );
}

export function boundedDb(table: Table, levelsDb: Float64Array): Float64Array {
  return bounded(table, levelsDb, -Infinity, MOST_DB, 'a level in dB').map((level) =>
    Math.max(level, NULL_DB),
  );
}

export function hertzIn(table: Table, column: Column): Float64Array {
  const values = bounded(table, numbersIn(table, column.index), 0, 1e15, 'a frequency');
  const scale = column.hertzPerUnit ?? (highest(values) >= LEAST_BARE_HZ ? 1 : undefined);
  if (scale) return values.map((value) => toHertz(value, scale));
  throw errorAt(
    table.source,
    undefined,
    'its frequencies have no unit; name the columns, as in --columns frequency:ghz,...',
  );
}
