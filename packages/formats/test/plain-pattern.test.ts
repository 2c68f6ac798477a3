import { readData, readPatterns, writePatternCsv } from '@beambench/formats';
import { expect, it } from 'vitest';

function read(content, units) {
  const [{ thetaDeg, levelDb }] = readPatterns({ name: 't.csv', content }, units);
  return { thetaDeg: [...thetaDeg], levelDb: [...levelDb] };
}

it.each([
  ['no heading', '-10,-3.5\n0,0\n10.5,-20\n'],
  ['semicolons and decimal commas', 'Winkel;Pegel\n-10;-3,5\n0;0\n10,5;-20'],
  ['quoted decimal commas', '"-10","-3,5"\n"0","0"\n"10,5","-20"\n'],
  ['tabs, CR and empty rows', '\r-10\t-3.5\r\t\r0\t0\r10.5\t-20\r\r'],
  ['spaces and comments', '# Angle [deg]  Gain [dBi]\n -10  -3.5\n# a note\n 0 0\n 1.05E1 -20\n'],
  ['a title and trailing separators', 'Cut 1 of 2,,\nangle,level,\n-10,-3.5,\n0,0,\n10.5,-20,\n'],
  ['UTF-16', Buffer.from('\uFEFFθ (°),dB\r\n-10,-3.5\r\n0,0\r\n10.5,-20\r\n', 'utf16le')],
  ['gaps, which do not become 0', '-10,-3.5\n-5,\n0,0\n5,NaN\n10.5,-20\n'],
  ['our heading in another order and case', 'LEVEL_DB,Phase_Deg,THETA_DEG\n-3.5,0,-10\n0,0,0\n-20,0,10.5\n'],
])('reads a table with %s', (_, content) => {
  expect(read(content)).toEqual({ thetaDeg: [-10, 0, 10.5], levelDb: [-3.5, 0, -20] });
});

it('does not guess between degrees and radians, or dB and linear', () => {
  expect(() => read('0,-3\n1.5,-9\n')).toThrow('degrees or radians');
  expect(() => read('0,1\n90,0.1\n')).toThrow('dB or linear');
  expect(read(`0,1\n${Math.PI},0.1\n`, { angleUnit: 'rad', levelUnit: 'power' })).toEqual({
    thetaDeg: [0, 180],
    levelDb: [0, -10],
  });
  expect(read('0,1\n90,0.1\n', { levelUnit: 'field' }).levelDb).toEqual([0, -20]);
});

it.each([
  ['Voltage (dBmV)', [70, 40], [70, 40]],
  ['Voltage (dBµV)', [70, 40], [70, 40]],
  ['Field [dB(uV/m)]', [70, 40], [70, 40]],
  ['Attenuation (dB)', [0, 25], [0, -25]],
  ['path_loss_db', [40, 65], [-40, -65]],
  ['Insertion loss [dB]', [-40, -65], [-40, -65]],
  ['Loss-corrected gain (dBi)', [9, 2], [9, 2]],
])('reads the levels under "%s"', (heading, [first, second], levelDb) => {
  expect(read(`Angle,${heading}\n0,${first}\n30,${second}\n`).levelDb).toEqual(levelDb);
});

it('leaves out a row that lacks its phase, and keeps the phase of the rest', () => {
  const content = 'theta_deg,level_db,phase_deg\n0,-1,10\n1,-2,\n2,-3,30\n';
  expect(readData({ name: 't.csv', content })).toMatchObject({
    patterns: [{ thetaDeg: Float64Array.of(0, 2), phaseDeg: Float64Array.of(10, 30) }],
    notes: ['empty cells in 1 of its rows are left out'],
  });
});

it.each([
  ['0,-3\n10,-4\n20,x\n', 't.csv, line 3: "x" is not a number'],
  ['0,-3\n10,-4\n20', 'line 3: expected 2 values, but found 1'],
  ['0,-3,5\n10,-4,5\n', 'which of its 3 columns'],
  ['just words', 'no rows of numbers'],
  [Buffer.from([0x89, 0x50, 0, 0, 0, 0x0d]), 'not a text file'],
])('says what is wrong with a bad table (%#)', (content, message) =>
  expect(() => read(content)).toThrow(message),
);

it('reads back what it writes, a pattern for each frequency', () => {
  const csv =
    'theta_deg,level_db,phase_deg,phi_deg,frequency_hz\n0,-1.5,10,90,1000000000\n1,-2,20,90,1000000000\n0,-3,30,90,2000000000\n';
  const patterns = readPatterns({ name: 'ours.csv', content: csv });
  expect(patterns.map(({ frequencyHz }) => frequencyHz)).toEqual([1e9, 2e9]);
  expect(writePatternCsv(patterns)).toBe(csv);
});
