import type { Contents } from '../contents.js';
import { Lines, type TextSource } from '../lines.js';
import { hertzPer, toHertz } from '../numerals.js';
import { columnOf, isAxis } from '../tables/columns.js';
import type { Row } from '../tables/table.js';
import { throughThePole } from './components.js';
import { patternsIn } from './pattern-table.js';

const HEADING = /data starts on next line/i;
const BEAM = /^\d+\s.*?(?<![\d.,])(\d+[.,]?\d*)\s*([kmg]hz)/i;

export function isNsi(head: string): boolean {
  return /^nsi ?2000 v\d/im.test(head) || HEADING.test(head);
}

/** An NSI2000 listing of one beam: prose, then a block for the principal polarisation and one for the cross. */
export function readNsi(source: TextSource): Contents {
  const lines = new Lines(source);
  const prose: string[] = [];
  let frequencyHz: number | undefined;
  let line = lines.expect('its data');
  for (; !HEADING.test(line); line = lines.expect('"Data starts on next line"')) {
    const beam = frequencyHz === undefined && BEAM.exec(line.slice(0, 200));
    if (beam)
      frequencyHz = lines.frequency(toHertz(lines.single('the frequency', beam[1]), hertzPer(beam[2]) ?? 1));
    if (prose.length < 200) prose.push(line.slice(0, 200));
  }
  const header = prose.join('\n');
  const axes = line
    .slice(0, 200)
    .replace(/\s*\(deg\)/gi, '')
    .split(/[\s,;]+/, 2)
    .map((name) => `${name} deg`);
  const rows = readBlock(lines, statedSamples(header));
  const cross = lines.next() === undefined ? undefined : readBlock(lines, rows.length);
  if (lines.next() !== undefined)
    throw lines.error('it holds more than one beam; export each to a file of its own');
  cross?.forEach(({ line, values }, i) => {
    if (values[0] !== rows[i].values[0] || values[1] !== rows[i].values[1])
      throw lines.error('the two polarisations are not at the same angles', line);
  });

  const names = (/polarization:.*eth-eph/i.test(header) ? ['theta', 'phi'] : ['co', 'cross']).slice(
    0,
    cross ? 2 : 1,
  );
  const heading = [...axes, ...names.flatMap((name) => [`e ${name} dB`, `e ${name} phase deg`])];
  const both = rows.map(({ line, values }, i) => ({
    line,
    values: [...values, ...(cross?.[i].values.slice(2) ?? [])],
  }));
  const columns = heading.map(columnOf);
  if (!columns.slice(0, 2).every(isAxis))
    throw lines.error('its axes are neither θ and φ nor azimuth and elevation', rows[0].line - 1);
  const { patterns, notes = [] } = patternsIn({ source, heading, rows: both }, columns, {});
  const scanned = /max far-field angles: *([\d.]+) +deg/i.exec(header)?.[1];
  return {
    kind: 'pattern',
    patterns: patterns.map((pattern) => ({ ...throughThePole(pattern), frequencyHz })),
    notes: [
      ...notes,
      ...(scanned
        ? [`levels beyond ±${Number(scanned)}° come from the transform and were not measured`]
        : []),
    ],
  };
}

/** The listing gives counts three times over. Only those of the far-field display describe its rows. */
function statedSamples(header: string): number | undefined {
  const display =
    header
      .split(/far-field display setup/i)
      .at(1)
      ?.split(/setup/i)[0] ?? '';
  const counts = Array.from(display.matchAll(/#pts *= *(\d+)/gi), (match) => Number(match[1]));
  return counts.length === 2 ? counts[0] * counts[1] : undefined;
}

function readBlock(lines: Lines, expected: number | undefined): Row[] {
  const rows: Row[] = [];
  do rows.push({ values: lines.row(4, 'two angles, a level and a phase'), line: lines.number });
  while (lines.peek() !== undefined && !HEADING.test(lines.peek() ?? ''));
  if (expected !== undefined && rows.length !== expected)
    throw lines.error(
      `expected ${expected} rows in this block, but found ${rows.length}; it may have been cut short`,
    );
  return rows;
}
