import { degrees, type Pattern, type Quantity } from '@beambench/kernel';
import type { Contents, TableUnits } from '../contents.js';
import { quoted } from '../lines.js';
import { hertzPer, toHertz } from '../numerals.js';
import { type Column, columnOf, isAxis, type Setting } from '../tables/columns.js';
import { groupsOf, numbersIn, gapNote, picked, type Row, type Table, textAt } from '../tables/table.js';
import { degreesIn, hertzIn, isUsuallyDb, roundedDeg, unitOfAngles } from '../tables/units.js';
import { errorAt, type Source } from '../text.js';
import { type Signal, signalsIn } from './signals.js';

const QUANTITIES: readonly Quantity[] = [
  'directivity',
  'gain',
  'realized-gain',
  'field',
  'transmission',
  'level',
];
const AZIMUTH_NOTE = 'azimuth is read as φ and elevation as 90° − θ, so boresight is at θ = 90°, φ = 0°';

type Patterns = Extract<Contents, { kind: 'pattern' }>;
type Directions = Pick<Pattern, 'thetaDeg' | 'phiDeg'>;

/** One pattern for each frequency, and for each value of anything else that makes directions repeat. */
export function patternsIn(table: Table, columns: readonly Column[], units: TableUnits): Patterns {
  const axes = columns.filter(isAxis);
  const assumed =
    units.angleUnit ??
    unitOfAngles(
      table,
      axes.filter(({ angleUnit }) => !angleUnit),
    );
  const { note, ...directions } = directionsOf(table, axes, assumed);
  const frequency = columns.find(({ role }) => role === 'frequency');
  const frequenciesHz = frequency && hertzIn(table, frequency);
  const [quantities, labels, powers] = ['quantity', 'label', 'incident_w'].map((name) =>
    columns.find((column) => column.name.toLowerCase() === name),
  );
  const incidentW = powers && numbersIn(table, powers.index);
  const variables = labels ? [] : variablesOf(table, columns, directions, frequenciesHz);
  const labelOf = (row: Row): string =>
    labels
      ? textAt(row, labels.index).replace(/^'/, '')
      : variables.map(({ name, index }) => `${name}${name && '='}${textAt(row, index)}`).join(' ');

  const gapped = new Set<number>();
  const pieces = signalsIn(table, columns, units).flatMap((signal) => {
    const { thetaDeg, phiDeg, frequencyHz, others } = fixedBy(
      table.source,
      signal.settings,
      directions,
      axes,
    );
    const whole: number[] = [];
    for (const i of table.rows.keys()) {
      if (Number.isNaN(thetaDeg[i] + phiDeg[i] + signal.levelDb[i])) gapped.add(i);
      else whole.push(i);
    }
    const groups = groupsOf(whole, (i) => `${frequenciesHz?.[i] ?? ''} ${labelOf(table.rows[i])}`);
    return Array.from(groups.values(), (group): Pattern => {
      const phaseless = new Set(phaseGaps(signal, group));
      for (const row of phaseless) gapped.add(row);
      const rows = group.filter((row) => !phaseless.has(row));
      const first = table.rows[rows[0]];
      const stated = QUANTITIES.find(
        (name) => quantities && name === textAt(first, quantities.index).toLowerCase(),
      );
      const [hz, watts] = [frequenciesHz?.[rows[0]] ?? frequencyHz, incidentW?.[rows[0]]];
      return {
        quantity: stated ?? signal.quantity ?? 'level',
        frequencyHz: hz !== undefined && hz > 0 ? hz : undefined,
        label: [signal.label, ...others, labelOf(first)].filter(Boolean).join(' ') || undefined,
        thetaDeg: picked(thetaDeg, rows),
        phiDeg: picked(phiDeg, rows),
        ...samplesOf(signal, rows),
        ...(watts !== undefined && watts > 0 && { incidentPowerW: watts }),
      };
    });
  });
  if (pieces.length === 0) throw errorAt(table.source, undefined, 'no row has both an angle and a level');
  const groups = groupsOf(pieces.keys(), (i) => `${pieces[i].frequencyHz ?? ''} ${pieces[i].label ?? ''}`);
  const patterns = Array.from(groups.values(), (indices) => joined(indices.map((i) => pieces[i])));
  const ratio = units.levelUnit ? undefined : columns.find((one) => one.role === 'level' && isUsuallyDb(one));
  const unitNote = ratio && `${quoted(ratio.name)} is read as dB, as is usual; --level-unit says otherwise`;
  return {
    kind: 'pattern',
    patterns,
    notes: [note, unitNote, gapNote(gapped.size)].filter((text) => text !== undefined),
  };
}

/** For the readers of formats whose columns are known: rows under a heading in the words that `columnOf` knows. */
export function patternsOfRows(
  source: Source,
  heading: readonly string[],
  rows: readonly Row[],
  units: TableUnits = {},
): readonly Pattern[] {
  return patternsIn({ source, heading, rows }, heading.map(columnOf), units).patterns;
}

function directionsOf(
  table: Table,
  axes: readonly Column[],
  assumed: TableUnits['angleUnit'],
): Directions & { note?: string } {
  const angles = new Map(axes.map((column) => [column.role, degreesIn(table, column, assumed)]));
  const [theta, phi, azimuth, elevation] = (['theta', 'phi', 'azimuth', 'elevation'] as const).map((axis) =>
    angles.get(axis),
  );
  const zeros = new Float64Array(table.rows.length);
  if (angles.size === axes.length) {
    const varying = [...angles.values()].filter((values) => values.some((value) => value !== values[0]));
    const polar = theta ?? angles.get('angle');
    if (polar && phi) return { thetaDeg: polar, phiDeg: phi };
    if (varying.length <= 1) return { thetaDeg: varying.at(0) ?? [...angles.values()][0], phiDeg: zeros };
    if (azimuth && elevation)
      return { thetaDeg: elevation.map((up) => roundedDeg(90 - up)), phiDeg: azimuth, note: AZIMUTH_NOTE };
  }
  const names = axes
    .slice(0, 4)
    .map(({ name }) => quoted(name))
    .join(' and ');
  throw errorAt(
    table.source,
    undefined,
    `it is not clear how ${names} give a direction; name the columns, as in --columns theta:deg,phi:deg,level:db`,
  );
}

/** A wide report keeps the frequency, and the angle that it does not sweep, in each column's name. */
function fixedBy(
  source: Source,
  settings: readonly Setting[],
  directions: Directions,
  axes: readonly Column[],
): Directions & { frequencyHz?: number; others: string[] } {
  const fixed = { ...directions, frequencyHz: undefined as number | undefined, others: [] as string[] };
  for (const { name, value, unit, text } of settings) {
    const [{ role }, scale] = [columnOf(name, 0), hertzPer(unit)];
    const all = (): Float64Array => {
      if (!(Math.abs(value) <= 3600)) throw errorAt(source, undefined, `${quoted(text)} is not an angle`);
      return directions.thetaDeg.map(() => roundedDeg(unit === 'rad' ? degrees(value) : value));
    };
    if (role === 'frequency' && scale && value < 1e15) fixed.frequencyHz = toHertz(value, scale);
    else if (role === 'phi' && axes.length === 1) fixed.phiDeg = all();
    else if (role === 'theta' && axes.length === 1 && axes[0].role === 'phi')
      [fixed.thetaDeg, fixed.phiDeg] = [all(), directions.thetaDeg];
    else fixed.others.push(`${name}=${text}`);
  }
  return fixed;
}

/** Spare columns, such as a design variable or "H" and "V", that take a few values and explain repeated directions. */
function variablesOf(
  { rows }: Table,
  columns: readonly Column[],
  { thetaDeg, phiDeg }: Directions,
  frequenciesHz?: Float64Array,
): Column[] {
  const spare = columns.filter(({ role }) => role === undefined);
  if (spare.length === 0) return [];
  const places = new Set(rows.map((_, i) => `${thetaDeg[i]} ${phiDeg[i]} ${frequenciesHz?.[i] ?? ''}`)).size;
  return spare.filter(({ index }) => {
    const { size } = new Set(rows.map((row) => textAt(row, index)));
    return size > 1 && size <= Math.round(rows.length / places);
  });
}

/** The rows that lack a phase, if they are so few that the phase is worth more than they are. */
function phaseGaps(signal: Signal, rows: readonly number[]): number[] {
  const phases = [signal, ...signal.components].flatMap(({ phaseDeg }) => (phaseDeg ? [phaseDeg] : []));
  const gaps = rows.filter((row) => phases.some((phaseDeg) => Number.isNaN(phaseDeg[row])));
  return 2 * gaps.length < rows.length ? gaps : [];
}

/** A phase or a component with gaps in these rows is left out. */
function samplesOf(
  signal: Signal,
  rows: readonly number[],
): Pick<Pattern, 'levelDb' | 'phaseDeg' | 'components'> {
  const complete = (values?: Float64Array): Float64Array | undefined => {
    const samples = values && picked(values, rows);
    return samples?.some(Number.isNaN) ? undefined : samples;
  };
  const components = signal.components.flatMap(({ polarisation, ...wave }) => {
    const levelDb = complete(wave.levelDb);
    return levelDb ? [{ polarisation, levelDb, phaseDeg: complete(wave.phaseDeg) }] : [];
  });
  return {
    levelDb: picked(signal.levelDb, rows),
    phaseDeg: complete(signal.phaseDeg),
    ...(components.length > 0 && { components }),
  };
}

/** Cuts of one pattern, end to end, with what they all have. */
function joined(pieces: readonly Pattern[]): Pattern {
  if (pieces.length === 1) return pieces[0];
  const all = (column: (piece: Pattern) => Float64Array): Float64Array =>
    Float64Array.from(pieces.flatMap((piece) => [...column(piece)]));
  const shared = (column: (piece: Pattern) => Float64Array | undefined): Float64Array | undefined =>
    pieces.every(column) ? all((piece) => column(piece) ?? new Float64Array()) : undefined;
  const components = pieces[0].components?.flatMap(({ polarisation }) => {
    const [levelDb, phaseDeg] = (['levelDb', 'phaseDeg'] as const).map((key) =>
      shared((piece) => piece.components?.find((one) => one.polarisation === polarisation)?.[key]),
    );
    return levelDb ? [{ polarisation, levelDb, phaseDeg }] : [];
  });
  return {
    ...pieces[0],
    thetaDeg: all(({ thetaDeg }) => thetaDeg),
    phiDeg: all(({ phiDeg }) => phiDeg),
    levelDb: all(({ levelDb }) => levelDb),
    phaseDeg: shared(({ phaseDeg }) => phaseDeg),
    components,
  };
}
