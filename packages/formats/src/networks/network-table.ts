import {
  type ComplexArray,
  complexArray,
  dbToAmplitude,
  fromPolar,
  magnitudes,
  radians,
} from '@beambench/kernel';
import type { Network } from '@beambench/rf';
import type { Contents, TableUnits } from '../contents.js';
import { quoted } from '../lines.js';
import { type Column, isAxis, isPart, type Part } from '../tables/columns.js';
import { bounded, gapNote, groupsOf, numbersIn, picked, type Table } from '../tables/table.js';
import { decibelsIn, hertzIn, NULL_DB, phasesIn } from '../tables/units.js';
import { errorAt } from '../text.js';
import { networkOrSweep, referencesFrom, type Variation } from './assemble.js';

const MOST_PORTS = 64;
const MOST_VALUES = 2 ** 25;
const REFERENCE = /^z0_(\d+)_(im_)?ohm$/i;

interface Trace {
  readonly row: number;
  readonly column: number;
  readonly values: ComplexArray;
  readonly hasPhase: boolean;
}

/** An analyser's or a solver's traces. Terms that the table lacks are zero, as an instrument leaves them. */
export function networksIn(
  table: Table,
  columns: readonly Column[],
  frequency: Column,
  units: TableUnits,
): Contents {
  const parts = columns.filter((column) => column.term && isPart(column));
  const portOf = portNumbers(parts.flatMap(({ term = [] }) => term));
  const ports = Math.max(...portOf.values());
  if (ports > MOST_PORTS || ports ** 2 * table.rows.length > MOST_VALUES)
    throw errorAt(
      table.source,
      undefined,
      `${ports} ports are too many for a table; export it as Touchstone`,
    );
  const frequenciesHz = hertzIn(table, frequency);
  const references = referencesIn(table, columns, ports);
  // A long report lists its design variables before the frequency.
  const variables = columns
    .filter((column) => isAxis(column) || (!column.term && column.index < frequency.index))
    .map(({ name, index }) => ({ name, values: table.rows.map(({ values }) => values[index]) }))
    .filter(
      ({ values }) =>
        new Set(values).size > 1 &&
        new Set(values).size <= values.length / 2 &&
        values.every(Number.isFinite),
    );

  const bySettings = groupsOf(parts.keys(), (i) => parts[i].settings.map(({ text }) => text).join());
  let gaps = 0;
  const variations = [...bySettings.values()].flatMap((indices): Variation[] => {
    const traces = [...groupsOf(indices, (i) => parts[i].term?.join()).values()].flatMap((members) => {
      const [row, column] = (parts[members[0]].term ?? []).map((name) => (portOf.get(name) ?? 1) - 1);
      const trace = valuesOf(
        table,
        members.map((i) => parts[i]),
        units,
      );
      return trace ? [{ row, column, ...trace }] : [];
    });
    const whole = [...table.rows.keys()].filter((i) =>
      traces.every(({ values }) => !Number.isNaN(frequenciesHz[i] + values.re[i] + values.im[i])),
    );
    gaps = Math.max(gaps, table.rows.length - whole.length);
    if (traces.length === 0 || whole.length === 0) return [];
    return Array.from(
      groupsOf(whole, (i) => variables.map(({ values }) => values[i]).join()).values(),
      (rows) => ({
        settings: [
          ...variables.map(({ name, values }) => ({ name, value: values[rows[0]] })),
          ...parts[indices[0]].settings.map(({ name, value, unit }) => ({
            name: unit ? `${name} [${unit}]` : name,
            value,
          })),
        ],
        network: assembled(ports, frequenciesHz, traces, rows, references),
      }),
    );
  });
  if (variations.length === 0)
    throw errorAt(table.source, undefined, 'no row has a frequency and all its values');
  return {
    ...networkOrSweep(variations),
    notes: [
      references ? undefined : 'it states no reference impedance, so 50 Ω is assumed',
      gapNote(gaps),
    ].filter((note) => note !== undefined),
  };
}

/** Ports that are all numbered keep their numbers. Named ones count in order of name. */
function portNumbers(names: readonly string[]): Map<string, number> {
  const distinct = [...new Set(names)].sort((a, b) => a.localeCompare(b, 'en', { numeric: true }));
  const isNumbered = distinct.every((name) => /^[1-9]\d*$/.test(name));
  return new Map(distinct.map((name, i) => [name, isNumbered ? Number(name) : i + 1]));
}

function valuesOf(
  table: Table,
  members: readonly Column[],
  units: TableUnits,
): Omit<Trace, 'row' | 'column'> | undefined {
  const [level, phase, re, im] = (['level', 'phase', 're', 'im'] satisfies Part[]).map((part) => {
    const found = members.filter(({ role }) => role === part);
    if (found.length > 1 && found[0].levelUnit === found[1].levelUnit)
      throw errorAt(
        table.source,
        undefined,
        `${quoted(found[0].name)} and ${quoted(found[1].name)} hold the same term; choose one with --columns`,
      );
    return found.at(0);
  });
  const part = ({ index }: Column): Float64Array =>
    bounded(table, numbersIn(table, index), -1e30, 1e30, 'an S-parameter');
  if (re && im) return { values: { re: part(re), im: part(im) }, hasPhase: true };
  const lone = level ? undefined : (re ?? im);
  if (lone)
    throw errorAt(table.source, undefined, `${quoted(lone.name)} needs both a real and an imaginary column`);
  if (!level) return undefined;
  const sizes = decibelsIn(table, level, level.isLinear ? 'field' : units.levelUnit).map((db) =>
    db === NULL_DB ? 0 : dbToAmplitude(db),
  );
  const phasesRad = phase ? phasesIn(table, phase, units).map(radians) : new Float64Array(sizes.length);
  return { values: fromPolar(sizes, phasesRad), hasPhase: phase !== undefined };
}

/** By port, from the columns that our own CSV has. */
function referencesIn(table: Table, columns: readonly Column[], ports: number): ComplexArray[] | undefined {
  const stated = new Map(
    columns.filter(({ name }) => REFERENCE.test(name)).map(({ name, index }) => [name.toLowerCase(), index]),
  );
  if (stated.size === 0) return undefined;
  const column = (name: string, otherwise: number): Float64Array => {
    const index = stated.get(name);
    const values =
      index === undefined ? new Float64Array(table.rows.length).fill(NaN) : numbersIn(table, index);
    return values.map((ohms) => (Number.isNaN(ohms) ? otherwise : ohms));
  };
  return Array.from({ length: ports }, (_, port) => ({
    re: column(`z0_${port + 1}_ohm`, 50),
    im: column(`z0_${port + 1}_im_ohm`, 0),
  }));
}

function assembled(
  ports: number,
  frequenciesHz: Float64Array,
  traces: readonly Trace[],
  rows: readonly number[],
  references?: readonly ComplexArray[],
): Network {
  const s = complexArray(rows.length * ports ** 2);
  const z0 = complexArray(rows.length * ports);
  rows.forEach((from, point) => {
    for (const { row, column, values } of traces) {
      const at = (point * ports + row) * ports + column;
      [s.re[at], s.im[at]] = [values.re[from], values.im[from]];
    }
    for (let port = 0; port < ports; port++) {
      z0.re[point * ports + port] = references?.[port].re[from] ?? 50;
      z0.im[point * ports + port] = references?.[port].im[from] ?? 0;
    }
  });
  const hasPhase = traces.every((trace) => trace.hasPhase);
  return {
    ports,
    frequenciesHz: picked(frequenciesHz, rows),
    ...(hasPhase ? { s } : { s: { re: magnitudes(s), im: s.im.fill(0) }, isMagnitudeOnly: true }),
    ...referencesFrom(z0, ports),
  };
}
