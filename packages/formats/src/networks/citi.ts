import { type ComplexArray, complexArray, cx } from '@beambench/kernel';
import { toScattering } from '@beambench/rf';
import type { Contents } from '../contents.js';
import { Lines, quoted, type TextSource } from '../lines.js';
import { spread } from '../numerals.js';
import { networkOrSweep, referencesFrom, type Variation } from './assemble.js';
import { fromPair, type PairFormat } from './pairs.js';

const MOST_VALUES = 2 ** 25;
/** `MAG` and `DB` are one number, without a phase. */
const FORMATS = new Map<string, PairFormat>([
  ['RI', 'RI'],
  ['MAGANGLE', 'MA'],
  ['DBANGLE', 'DB'],
  ['MAG', 'MA'],
  ['DB', 'DB'],
]);

interface Variable {
  readonly name: string;
  readonly count: number;
  values?: number[];
}

interface DataArray {
  readonly name: string;
  readonly format: PairFormat;
  readonly hasPhase: boolean;
  values?: ComplexArray;
}

export function isCiti(head: string): boolean {
  return /^citifile\b/im.test(head);
}

/** A CITIfile's one package. Variables besides the frequency make it a sweep. */
export function readCiti(source: TextSource): Contents {
  const lines = new Lines(source, /^[#!]/);
  const variables: Variable[] = [];
  const arrays: DataArray[] = [];
  let [listed, filled] = [0, 0];
  for (const line of lines) {
    const [keyword, name = '', kind = '', count = ''] = line
      .split(/\s+/, 4)
      .map((word, i) => (i === 1 ? word : word.toUpperCase()));
    if (keyword === 'VAR')
      variables.push({ name, count: lines.count(lines.single('a count', count), 'a count') });
    else if (keyword === 'DATA') {
      const format = FORMATS.get(kind);
      if (!format) throw lines.error(`${quoted(kind)} is not one of ${[...FORMATS.keys()].join(', ')}`);
      arrays.push({ name: name.toUpperCase(), format, hasPhase: kind !== 'MAG' && kind !== 'DB' });
    } else if (keyword === 'VAR_LIST_BEGIN' || keyword === 'SEG_LIST_BEGIN') {
      if (listed === variables.length) throw lines.error('there are more lists than VAR lines');
      variables[listed].values = readList(lines, variables[listed++].count);
    } else if (keyword === 'BEGIN') {
      if (filled === arrays.length) throw lines.error('there are more blocks than DATA lines');
      arrays[filled].values = readBlock(
        lines,
        arrays[filled++],
        variables.reduce((size, one) => size * one.count, 1),
      );
    } else if (keyword === 'CITIFILE' && filled > 0)
      throw lines.error('it holds more than one package; save each on its own');
    else if (/^[\d+.-]/.test(keyword)) throw lines.error('these numbers are outside any block');
  }
  if (listed < variables.length || filled < arrays.length || filled === 0 || variables.length > 16)
    throw lines.error('it lacks the values of a VAR or DATA line; it may have been cut short');
  return networkOrSweep(variationsOf(lines, variables, arrays));
}

function readList(lines: Lines, count: number): number[] {
  const values: number[] = [];
  for (
    let line = lines.expect('the end of a list');
    !/_list_end/i.test(line);
    line = lines.expect('the end of a list')
  ) {
    if (!/^seg\b/i.test(line)) values.push(lines.single('a value', line));
    else {
      const [first, last, points] = lines.row(3, 'a segment', line.slice('seg'.length));
      for (const value of spread(first, last, lines.count(points, "a segment's count"))) values.push(value);
    }
    if (values.length > count) break;
  }
  if (values.length !== count)
    throw lines.error(`the VAR line promises ${count} values, but there are ${values.length}`);
  return values;
}

function readBlock(lines: Lines, { format, hasPhase }: DataArray, size: number): ComplexArray {
  const values = lines
    .rows(size, hasPhase ? 2 : 1, 'a value')
    .map(({ line, values: [first, second = 0] }) => {
      const value = fromPair(format, first, second);
      if (!(cx.abs(value) < 1e100)) throw lines.error('this value is too large', line);
      return value;
    });
  if (!/^end/i.test(lines.expect('END'))) throw lines.error(`expected END after ${size} values`);
  return cx.toArray(values);
}

function variationsOf(
  lines: Lines,
  variables: readonly Variable[],
  arrays: readonly DataArray[],
): Variation[] {
  const axis = variables.findIndex(({ name }) => /^freq/i.test(name));
  const frequenciesHz = Float64Array.from(variables[axis]?.values ?? []);
  if (axis < 0 || frequenciesHz.some((hz) => hz < 0))
    throw lines.error('it has no variable of frequencies, named FREQ');
  const parameter = (['S', 'Z', 'Y'] as const).find((letter) =>
    arrays.some(({ name }) => placeOf(name, letter)),
  );
  if (!parameter) throw lines.error('it holds no S, Z or Y array');
  const terms = arrays.flatMap((array) => {
    const place = placeOf(array.name, parameter);
    return place ? [{ ...array, ...place }] : [];
  });
  const ports = terms.reduce((most, { row, column }) => Math.max(most, row + 1, column + 1), 1);
  const size = variables.reduce((product, { count }) => product * count, 1);
  const isMagnitudeOnly = terms.some(({ hasPhase }) => !hasPhase);
  if (size * ports ** 2 > MOST_VALUES)
    throw lines.error(`${ports} ports at ${size} points are more than the limit`);
  if (parameter !== 'S' && (isMagnitudeOnly || terms.length < ports ** 2))
    throw lines.error(`S-parameters need every ${parameter} term, with its phase`);

  // The last variable runs fastest.
  const strides = variables.map((_, i) =>
    variables.slice(i + 1).reduce((product, { count }) => product * count, 1),
  );
  const placeAlong = (i: number, index: number): number =>
    Math.floor(index / strides[i]) % variables[i].count;
  const portZ = Array.from(
    { length: ports },
    (_, port) => arrays.find(({ name }) => name === `PORTZ[${port + 1}]`)?.values,
  );
  const starts = Array.from({ length: size }, (_, index) => index).filter(
    (index) => placeAlong(axis, index) === 0,
  );
  return starts.map((start) => {
    const [matrices, z0] = [ports ** 2, ports].map((each) => complexArray(frequenciesHz.length * each));
    frequenciesHz.forEach((_, point) => {
      const from = start + point * strides[axis];
      for (const { row, column, values = matrices } of terms) {
        const [value, at] = [cx.at(values, from), (point * ports + row) * ports + column];
        [matrices.re[at], matrices.im[at]] = isMagnitudeOnly ? [cx.abs(value), 0] : [value.re, value.im];
      }
      portZ.forEach((ohms, port) => {
        [z0.re[point * ports + port], z0.im[point * ports + port]] = ohms
          ? [ohms.re[from], ohms.im[from]]
          : [50, 0];
      });
    });
    const references = referencesFrom(z0, ports);
    const s = parameter === 'S' ? matrices : toScattering(parameter, matrices, references.z0Ohm);
    if (!s.re.every((re, i) => Number.isFinite(re + s.im[i])))
      throw lines.error('its values give no finite S-parameters');
    return {
      settings: variables.flatMap(({ name, values = [] }, i) =>
        i === axis ? [] : [{ name, value: values[placeAlong(i, start)] }],
      ),
      network: {
        ports,
        frequenciesHz,
        s,
        ...(parameter === 'S' ? references : { z0Ohm: references.z0Ohm }),
        ...(isMagnitudeOnly && { isMagnitudeOnly }),
      },
    };
  });
}

/** From `S[2,1]`, `S21`, or a bare `S` for a one-port. */
function placeOf(name: string, letter: string): { row: number; column: number } | undefined {
  const match = /^(\w)(?:\[([1-9]\d*),([1-9]\d*)\]|([1-9])([1-9]))?$/.exec(name);
  if (match?.[1] !== letter) return undefined;
  const [row = 1, column = 1] = match.slice(2).filter(Boolean).map(Number);
  return { row: row - 1, column: column - 1 };
}
