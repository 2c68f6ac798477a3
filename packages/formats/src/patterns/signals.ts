// The columns of a table that belong together as one far field, and their levels and phases row by row.
import { amplitudeToDb, degrees, highest, type Quantity } from '@beambench/kernel';
import type { TableUnits } from '../contents.js';
import { quoted } from '../lines.js';
import { type Column, isPart, type Part, type Setting } from '../tables/columns.js';
import { hasNumbers, numbersIn, type Table } from '../tables/table.js';
import { boundedDb, decibelsIn, NULL_DB, phasesIn } from '../tables/units.js';
import { errorAt } from '../text.js';
import { type Component, pairsIn, totalDb } from './components.js';

/** Components that fall short of the total by more than rounding are in another unit. */
const ROUNDING_DB = 0.1;

/** A gap is NaN. */
export interface Signal {
  /** Tells it from the others with the same settings. */
  readonly label?: string;
  readonly settings: readonly Setting[];
  readonly quantity?: Quantity;
  readonly levelDb: Float64Array;
  readonly phaseDeg?: Float64Array;
  readonly components: readonly Component[];
}

export function signalsIn(table: Table, columns: readonly Column[], units: TableUnits): Signal[] {
  const bySettings = new Map<string, Column[][]>();
  for (const column of columns.filter((one) => isPart(one) && hasNumbers(table, one.index))) {
    const key = column.settings.map(({ name, text }) => `${name}=${text}`).join();
    const groups = bySettings.get(key) ?? [];
    const group = groups.find((members) => members.every((member) => goTogether(member, column)));
    if (group) group.push(column);
    else groups.push([column]);
    bySettings.set(key, groups);
  }
  return [...bySettings.values()].flatMap((groups) =>
    groups.flatMap((members) => {
      const { element, name, settings } = members[0];
      const label = element === undefined ? name.replace(/ - \S+=.*/, '') : `element ${element}`;
      const signal = signalOf(table, members, units);
      return signal ? [{ ...signal, settings, label: groups.length > 1 ? label : undefined }] : [];
    }),
  );
}

/** Gain and directivity side by side, or two totals, are two patterns. */
function goTogether(a: Column, b: Column): boolean {
  if (a.element !== b.element || (a.role === b.role && a.polarisation === b.polarisation)) return false;
  return a.role !== 'level' || b.role !== 'level' || !a.quantity || !b.quantity || a.quantity === b.quantity;
}

function signalOf(
  table: Table,
  members: readonly Column[],
  units: TableUnits,
): Omit<Signal, 'settings'> | undefined {
  const levels = members.filter(({ role }) => role === 'level');
  const quantity = (levels.length > 0 ? levels : members).find((column) => column.quantity)?.quantity;
  const waveOf = (polarisation: Column['polarisation']): Omit<Component, 'polarisation'> | undefined =>
    wave(
      table,
      members.filter((column) => column.polarisation === polarisation),
      units,
      quantity,
    );

  const components = [...new Set(members.map(({ polarisation }) => polarisation))].flatMap((polarisation) => {
    const component = polarisation && waveOf(polarisation);
    return polarisation && component ? [{ polarisation, ...component }] : [];
  });
  const [total, pair] = [waveOf(undefined), pairsIn(components).at(0)];
  if (!total) {
    if (pair) return { quantity, levelDb: totalDb(pair), components };
    if (components.length < 2) return components.map((only) => ({ ...only, quantity, components })).at(0);
    throw errorAt(
      table.source,
      undefined,
      'its polarisations make no orthogonal pair; choose one with --columns',
    );
  }
  const peak = total.levelDb.indexOf(highest(total.levelDb));
  const shortDb = pair ? total.levelDb[peak] - totalDb(pair)[peak] : 0;
  const scaled = ({ levelDb, ...rest }: Component): Component => ({
    ...rest,
    levelDb: levelDb.map((level) => (level === NULL_DB ? level : Math.max(NULL_DB, level + shortDb))),
  });
  return {
    ...total,
    quantity,
    components: Math.abs(shortDb) > ROUNDING_DB ? components.map(scaled) : components,
  };
}

/** Of one polarisation. A stated level wins over real and imaginary parts, which then give only the phase. */
function wave(
  table: Table,
  columns: readonly Column[],
  units: TableUnits,
  quantity: Quantity | undefined,
): Omit<Component, 'polarisation'> | undefined {
  const [level, phase, re, im] = (['level', 'phase', 're', 'im'] satisfies Part[]).map((part) =>
    columns.find(({ role }) => role === part),
  );
  const lone = re && im ? undefined : (re ?? im);
  if (lone)
    throw errorAt(table.source, undefined, `${quoted(lone.name)} needs both a real and an imaginary column`);
  const parts = re &&
    im && { re: numbersIn(table, re.index), im: numbersIn(table, im.index), offsetDb: re.offsetDb };
  const phaseDeg = phase
    ? phasesIn(table, phase, units)
    : parts?.re.map((x, i) => degrees(Math.atan2(parts.im[i], x)));
  if (level) {
    const isGain = quantity === 'gain' || quantity === 'realized-gain' || quantity === 'directivity';
    return {
      levelDb: decibelsIn(table, level, level.isLinear && isGain ? 'power' : units.levelUnit),
      phaseDeg,
    };
  }
  const levelDb = parts?.re.map((x, i) => amplitudeToDb(Math.hypot(x, parts.im[i])) + parts.offsetDb);
  return levelDb && { levelDb: boundedDb(table, levelDb), phaseDeg };
}
