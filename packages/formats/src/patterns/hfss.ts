import { Lines, type TextSource } from '../lines.js';
import type { Contents } from '../contents.js';
import { spread } from '../numerals.js';
import type { Row } from '../tables/table.js';
import { patternsOfRows } from './pattern-table.js';
import type { Pattern } from '@beambench/kernel';

const HEADING = ['theta deg', 'phi deg', 're(rETheta)', 'im(rETheta)', 're(rEPhi)', 'im(rEPhi)'];

export function isFfd(head: string): boolean {
  return /^(\S+\s+\S+[ \t]+\d+\n){2}(freq|(\S+[ \t]+){3}\S+$)/im.exec(head)?.index === 0;
}

/** HFSS far-field data: two ranges, then r·E in volts without its angles, φ running fastest. */
export function readFfd(source: TextSource): Contents {
  const lines = new Lines(source);
  const [thetasDeg, phisDeg] = ['θ', 'φ'].map((axis) => {
    const [first, last, count] = lines.row(3, `the first, last and count of ${axis}`);
    return spread(first, last, lines.count(count, `the count of ${axis}`));
  });
  const valueAfter = (what: string): number =>
    lines.single(what, lines.expect(what).replace(/^freq[a-z]*/i, ''));
  const hasFrequencies = /^freq/i.test(lines.peek() ?? '');
  const count = hasFrequencies
    ? lines.count(valueAfter('the count of frequencies'), 'the count of frequencies')
    : 1;

  const patterns: Pattern[] = [];
  while (patterns.length < count) {
    const frequencyHz = hasFrequencies ? lines.frequency(valueAfter('a frequency')) : undefined;
    const rows: Row[] = [];
    for (const theta of thetasDeg) {
      for (const phi of phisDeg)
        rows.push({ values: [theta, phi, ...lines.row(4, 'a field')], line: lines.number });
    }
    patterns.push({ ...patternsOfRows(source, HEADING, rows)[0], frequencyHz });
  }
  lines.end();
  return { kind: 'pattern', patterns };
}
