import type { Pattern } from '@beambench/kernel';
import type { Contents } from '../contents.js';
import { Lines, quoted, type TextSource } from '../lines.js';
import { hertzPer, numeral, toHertz } from '../numerals.js';
import { patternsOfRows } from './pattern-table.js';

/** A half-wave dipole's gain. */
const DIPOLE_DBI = 2.15;
const NOTE =
  'it holds two cuts: the horizontal one runs clockwise from boresight, and the vertical one down from the horizon';

export function isMsi(head: string): boolean {
  return /^horizontal[\s,;]+\d+[,;]*$/im.test(head);
}

/** MSI Planet: keys, then a horizontal and a vertical cut of losses below the gain. */
export function readMsi(source: TextSource): Contents {
  const lines = new Lines(source);
  const cuts: Pattern[] = [];
  let frequencyHz: number | undefined;
  let gainDbi: number | undefined;
  for (const line of lines) {
    const key = /^\w*/.exec(line)?.[0].toLowerCase() ?? '';
    const text = line.slice(key.length).replace(/^[\s,;:=]+/, '');
    const [, digits = '', unit = ''] =
      /^([+-]?[\d.,]*\d(?:e[+-]?\d+)?)\s*([a-z]*)[,;]*$/i.exec(text.slice(0, 100)) ?? [];
    const value = numeral(digits);
    if (key === 'horizontal' || key === 'vertical') {
      const rows = lines.rows(
        lines.count(lines.single('the count of angles', text), 'the count of angles'),
        2,
        'an angle and a loss',
      );
      // Some writers give the losses as negative levels.
      const sign = rows.some(({ values }) => values[1] > 0) ? -1 : 1;
      const levels = rows.map(({ line, values: [angle, loss] }) => ({ line, values: [angle, sign * loss] }));
      cuts.push({ ...patternsOfRows(source, ['theta deg', 'level dB'], levels)[0], label: key });
    } else if (key === 'gain') {
      if (value === undefined || Math.abs(value) > 200 || !/^(db[di]?)?$/i.test(unit))
        throw lines.error(`${quoted(text)} is not a gain in dBd or dBi`);
      gainDbi = value + (/i$/i.test(unit) ? 0 : DIPOLE_DBI);
    } else if (key === 'frequency' && value) {
      frequencyHz = lines.frequency(toHertz(value, hertzPer(unit) ?? 1e6));
    } else if (/^\d/.test(key)) throw lines.error('there are more rows than the count above them promises');
  }
  if (cuts.length < 2)
    throw lines.error('it needs a HORIZONTAL and a VERTICAL cut; it may have been cut short');
  const patterns = cuts.map((cut): Pattern => ({
    ...cut,
    quantity: gainDbi === undefined ? 'level' : 'gain',
    frequencyHz,
    levelDb: cut.levelDb.map((level) => level + (gainDbi ?? 0)),
  }));
  return { kind: 'pattern', patterns, statedPeakDb: gainDbi, notes: [NOTE] };
}
