import type { Pattern } from '@beambench/kernel';
import type { Contents } from '../contents.js';
import { Lines, quoted, type TextSource } from '../lines.js';
import { patternsOfRows } from './pattern-table.js';

export function isFfe(head: string): boolean {
  return /^[#*]/.test(head) && /^## ?file type: *far field/im.test(head);
}

/** FEKO far fields: a block for each frequency and request, under `#Key: value` lines and quoted column names. */
export function readFfe(source: TextSource): Contents {
  const lines = new Lines(source, /^(##|\*\*)/);
  const patterns: Pattern[] = [];
  do patterns.push(readBlock(source, lines));
  while (lines.peek() !== undefined);
  const isOneRequest = patterns.every(({ label }) => label === patterns[0].label);
  return {
    kind: 'pattern',
    patterns: isOneRequest ? patterns.map((one) => ({ ...one, label: undefined })) : patterns,
  };
}

function readBlock(source: TextSource, lines: Lines): Pattern {
  const keys = new Map<string, string>();
  const counts: number[] = [];
  let heading: string[] = [];
  let frequencyHz: number | undefined;
  while (lines.peek()?.startsWith('#')) {
    const line = lines.expect('a header line').slice(1);
    const [key, value] = [
      line.split(':', 1)[0].trim().toLowerCase(),
      line.slice(line.indexOf(':') + 1).trim(),
    ];
    if (key.startsWith('"') && heading.length === 0) heading = line.split('"').filter((_, i) => i % 2 === 1);
    else if (key === 'frequency') frequencyHz = lines.frequency(lines.single('the frequency', value));
    else if (key.endsWith('samples'))
      counts.push(lines.count(lines.single('a count', value), 'a count of samples'));
    else if (key === 'coordinate system' && !/^spherical/i.test(value))
      throw lines.error(`its coordinates are ${quoted(value)}; export it in spherical ones`);
    else keys.set(key, value);
  }
  if (
    counts.length !== 2 ||
    !/^theta/i.test(heading.at(0) ?? '') ||
    heading.some(({ length }) => length > 100)
  ) {
    lines.next();
    throw lines.error('a block needs its counts of θ and φ and its column names above its rows');
  }
  const rows = lines.rows(counts[0] * counts[1], heading.length, 'a direction and its field');
  const [pattern] = patternsOfRows(source, heading, rows, { angleUnit: 'deg', levelUnit: 'db' });
  const isBareField = !heading.some((name) => /total/i.test(name));
  return {
    ...pattern,
    quantity: isBareField ? 'field' : pattern.quantity,
    frequencyHz,
    label: keys.get('request name'),
  };
}
