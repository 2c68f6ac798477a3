import type { Contents } from '../contents.js';
import { Lines, quoted, type TextSource } from '../lines.js';
import { patternsOfRows } from './pattern-table.js';

const HEADING = ['phi deg', 'theta deg', 're(rETheta)', 'im(rETheta)', 're(rEPhi)', 'im(rEPhi)'];

export function isFfs(head: string): boolean {
  return head.startsWith('//') && /^\/\/ ?(cst farfield source|data type)/im.test(head);
}

/** A CST far-field source, version 3. Its labels vary between writers, so only the order of its values counts. */
export function readFfs(source: TextSource): Contents {
  const lines = new Lines(source, /^\/\//);
  const version = lines.single('the version');
  if (Math.floor(version) !== 3) throw lines.error(`version ${version} is not read; export it as version 3`);
  const type = lines.expect('the data type');
  if (!/^far ?field/i.test(type)) throw lines.error(`its data type is ${quoted(type)}, not a far field`);
  const count = lines.count(lines.single('the count of frequencies'), 'the count of frequencies');
  const [, zAxis, xAxis] = ['the position', 'the z axis', 'the x axis'].map((what) => lines.row(3, what));

  const drives = Array.from({ length: count }, () => {
    const [, , incidentW] = ['radiated', 'accepted', 'stimulated'].map((kind) =>
      lines.single(`the ${kind} power`),
    );
    return {
      frequencyHz: lines.frequency(lines.single('a frequency')),
      ...(incidentW > 0 && { incidentPowerW: incidentW }),
    };
  });
  const patterns = drives.map((drive) => {
    const [phis, thetas] = lines
      .row(2, 'the counts of φ and θ')
      .map((value) => lines.count(value, 'a count of angles'));
    const rows = lines.rows(phis * thetas, HEADING.length, 'a direction and its field');
    return { ...patternsOfRows(source, HEADING, rows)[0], ...drive };
  });
  lines.end();
  const isTurned = zAxis[2] !== 1 || xAxis[0] !== 1;
  const note = `its angles are in the source's own frame, with z along (${zAxis.join(', ')}) and x along (${xAxis.join(', ')})`;
  return { kind: 'pattern', patterns, notes: isTurned ? [note] : [] };
}
