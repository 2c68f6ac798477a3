import { amplitudeToDb, degrees, highest, lowest, type Pattern } from '@beambench/kernel';
import { errorAt, type Source } from '../text.js';
import { readTable, type Table } from './table.js';

/** For a table that does not state its units, and whose values do not settle them. */
export interface TableUnits {
  readonly angleUnit?: 'deg' | 'rad';
  /** `field` and `power` are linear. */
  readonly levelUnit?: 'db' | 'field' | 'power';
}

interface Columns {
  readonly angle: number;
  readonly level: number;
  /** −1 for one that is absent. */
  readonly phi: number;
  readonly phase: number;
  readonly frequency: number;
}

/** Our own pattern CSV, or a plain table of angle and level: one pattern for each frequency. */
export function readPatterns(source: Source, units: TableUnits = {}): Pattern[] {
  const table = readTable(source);
  const columns = columnsOf(source, table);
  const used = (Object.values(columns) as number[]).filter(
    (column) => column >= 0 && column !== columns.phase,
  );
  const rows = table.rows.filter(({ values }) => used.every((column) => !Number.isNaN(values[column])));
  if (rows.length === 0) throw errorAt(source, undefined, 'no row has both an angle and a level');
  for (const { line, values } of rows) {
    const isInfinite = values.some((value, column) => value === -Infinity && column !== columns.level);
    if (isInfinite) throw errorAt(source, line, 'only a level can be infinite');
  }

  const column = (index: number, from: Table['rows'] = rows): Float64Array =>
    Float64Array.from(from, ({ values }) => values[index]);
  const toDeg = angleConversion(source, table.heading?.[columns.angle] ?? '', column(columns.angle), units);
  const toDb = levelConversion(source, table.heading?.[columns.level] ?? '', column(columns.level), units);

  const byFrequency = new Map<number | undefined, Table['rows'][number][]>();
  for (const row of rows) {
    const frequencyHz = columns.frequency < 0 ? undefined : row.values[columns.frequency];
    const samples = byFrequency.get(frequencyHz) ?? [];
    samples.push(row);
    byFrequency.set(frequencyHz, samples);
  }
  return Array.from(byFrequency, ([frequencyHz, samples]) => {
    const phaseDeg = columns.phase < 0 ? undefined : column(columns.phase, samples);
    return {
      quantity: 'level',
      frequencyHz,
      thetaDeg: column(columns.angle, samples).map(toDeg),
      phiDeg: columns.phi < 0 ? new Float64Array(samples.length) : column(columns.phi, samples).map(toDeg),
      levelDb: column(columns.level, samples).map(toDb),
      phaseDeg: phaseDeg?.some(Number.isNaN) ? undefined : phaseDeg,
    };
  });
}

function columnsOf(source: Source, { heading = [], rows }: Table): Columns {
  const names = heading.map((name) => name.toLowerCase().replace(/[^a-z0-9]/g, ''));
  const [angle, level] = [names.indexOf('thetadeg'), names.indexOf('leveldb')];
  if (angle >= 0 && level >= 0) {
    const [phi, phase, frequency] = ['phideg', 'phasedeg', 'frequencyhz'].map((name) => names.indexOf(name));
    return { angle, level, phi, phase, frequency };
  }
  const width = rows[0].values.length;
  if (width !== 2 || /freq|hz/.test(names.at(0) ?? '')) {
    throw errorAt(
      source,
      rows[0].line,
      `it is not clear which of its ${width} columns hold angle and level; head them theta_deg and level_db`,
    );
  }
  const levelIsFirst = (names.at(0) ?? '').includes('db') || /deg|angle/.test(names.at(1) ?? '');
  return { angle: levelIsFirst ? 1 : 0, level: levelIsFirst ? 0 : 1, phi: -1, phase: -1, frequency: -1 };
}

function angleConversion(
  source: Source,
  name: string,
  angles: Float64Array,
  { angleUnit }: TableUnits,
): (angle: number) => number {
  const stated = /deg|°/i.test(name)
    ? 'deg'
    : /(?<![a-z])rad(ians?)?(?![a-z])/i.test(name)
      ? 'rad'
      : undefined;
  const isTooWideForRadians = highest(angles.map(Math.abs)) > 2 * Math.PI + 0.1;
  const unit = stated ?? angleUnit ?? (isTooWideForRadians ? 'deg' : undefined);
  if (!unit)
    throw errorAt(
      source,
      undefined,
      'its angles could be degrees or radians; say which with --angle-unit deg or rad',
    );
  return unit === 'rad' ? degrees : (angle) => angle;
}

function levelConversion(
  source: Source,
  name: string,
  levels: Float64Array,
  { levelUnit }: TableUnits,
): (level: number) => number {
  // A linear field may be signed, but then it is normalised.
  const isTooLowForLinear = lowest(levels) < -1 && !/lin|volt|watt/i.test(name);
  const unit = /db/i.test(name) ? 'db' : (levelUnit ?? (isTooLowForLinear ? 'db' : undefined));
  if (!unit)
    throw errorAt(
      source,
      undefined,
      'its levels could be dB or linear; say which with --level-unit db, field or power',
    );
  if (unit === 'db') return (level) => Math.max(level, amplitudeToDb(0));
  if (unit === 'field') return (level) => amplitudeToDb(Math.abs(level));
  if (lowest(levels) < 0)
    throw errorAt(source, undefined, 'it has negative levels, which cannot be linear power');
  return (level) => amplitudeToDb(Math.sqrt(level));
}
