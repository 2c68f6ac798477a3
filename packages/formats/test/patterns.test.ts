import { polarised, readData, readPatterns, writePatternCsv } from '@beambench/formats';
import { degrees, wrapDeg } from '@beambench/kernel';
import { describe, expect, it } from 'vitest';
import { horizontal, MSI, PATTERN_SAMPLES, totalDb } from './samples/patterns.js';

const read = (content, options?) => readData({ name: 'data', content }, options);
const worst = ({ thetaDeg, phiDeg }, error) =>
  Math.max(...Array.from(thetaDeg, (theta, i) => Math.abs(error(i, theta, phiDeg[i]))));

function expectTheField(pattern, { quantity, samples, hasPhase = true }) {
  expect(pattern.quantity).toBe(quantity);
  expect(new Set(Array.from(pattern.thetaDeg, (theta, i) => `${theta} ${pattern.phiDeg[i]}`)).size).toBe(
    samples,
  );
  expect(worst(pattern, (i, ...at) => pattern.levelDb[i] - totalDb(...at))).toBeLessThan(1e-4);
  if (!hasPhase) return;
  const { levelDb, phaseDeg } = polarised(pattern, 'horizontal');
  expect(worst(pattern, (i, ...at) => levelDb[i] - 20 * Math.log10(horizontal(...at).size))).toBeLessThan(
    1e-4,
  );
  expect(
    worst(pattern, (i, ...at) => wrapDeg(phaseDeg[i] - degrees(horizontal(...at).phaseRad))),
  ).toBeLessThan(1e-3);
}

describe.each(Object.entries(PATTERN_SAMPLES))('%s', (_, sample) => {
  it('is recognised without its name, and gives the field that it was printed from', () => {
    const { format, patterns } = read(sample.content);
    expect(format).toBe(sample.format);
    expect(patterns.map(({ frequencyHz }) => frequencyHz)).toEqual(sample.frequenciesHz);
    for (const pattern of patterns) expectTheField(pattern, sample);
  });

  it('gives the same from our CSV', () => {
    const { patterns } = read(writePatternCsv(read(sample.content).patterns, { withQuantity: true }));
    expect(patterns.map(({ frequencyHz }) => frequencyHz)).toEqual(sample.frequenciesHz);
    for (const pattern of patterns) expectTheField(pattern, sample);
  });
});

it('derives each polarisation from the spherical components', () => {
  const [pattern] = read(PATTERN_SAMPLES['hfss.ffd'].content).patterns;
  const atZenith = (name) => 10 ** (polarised(pattern, name).levelDb[0] / 20) / 2.5;
  expect(['co', 'cross', 'vertical', 'right', 'left'].map(atZenith)).toEqual(
    [1, 0.25, 0.25, 0.75 * Math.SQRT1_2, 1.25 * Math.SQRT1_2].map((share) => expect.closeTo(share, 5)),
  );
  expect(() => polarised(read(PATTERN_SAMPLES['emquest.csv'].content).patterns[0], 'left')).toThrow(
    'cannot be had from theta and phi',
  );
});

it('keeps the power that drove a CST source, where it is known', () => {
  expect(read(PATTERN_SAMPLES['cst.ffs'].content).patterns.map((one) => one.incidentPowerW)).toEqual([
    0.5,
    undefined,
  ]);
});

it('reads MSI losses below a gain that is in dBd unless it says dBi', () => {
  const { patterns, statedPeakDb } = read(MSI);
  expect(statedPeakDb).toBe(12.65);
  expect(patterns.map(({ label, frequencyHz, levelDb }) => [label, frequencyHz, levelDb[1]])).toEqual([
    ['horizontal', 9e8, expect.closeTo(0.15)],
    ['vertical', 9e8, expect.closeTo(-7.85)],
  ]);
  expect(read(MSI.replace('10.5', '10.5 dBi')).statedPeakDb).toBe(10.5);
});

it('starts another GRASP set when a fixed angle comes again, and reads conical cuts', () => {
  const { content } = PATTERN_SAMPLES['grasp.cut'];
  expect(read(content + content).patterns.map(({ label }) => label)).toEqual(['set 1', 'set 2']);
  const [cone] = read('\n0 90 2 30 3 2 2\n1 0 0 0\n0 0 0 10\n').patterns;
  expect([cone.thetaDeg, cone.phiDeg, cone.levelDb].map((values) => [...values])).toEqual([
    [30, 30],
    [0, 90],
    [0, 20],
  ]);
});

it('reads an unknown dialect by the names given to its columns', () => {
  const [pattern] = readPatterns(
    { name: 'odd', content: `Nr|Drehung|Wert|Lage\n1|0|100|0.5\n2|${Math.PI / 2}|1|1\n` },
    { columns: ['-', 'theta:rad', 'gain:power', 'phase:rad'] },
  );
  expect(pattern).toMatchObject({
    quantity: 'gain',
    thetaDeg: Float64Array.of(0, 90),
    levelDb: Float64Array.of(20, 0),
    phaseDeg: Float64Array.of(degrees(0.5), degrees(1)),
  });
});

it('keeps gain and directivity apart, and says when it leaves out a gap', () => {
  const { patterns, notes } = read('Theta [deg],Gain [dBi],Directivity [dBi]\n0,5,6\n90,,1\n');
  expect(patterns.map(({ quantity, levelDb }) => [quantity, ...levelDb])).toEqual([
    ['gain', 5],
    ['directivity', 6, 1],
  ]);
  expect(notes).toEqual(['empty cells in 1 of its rows are left out']);
});

it('reads a pattern for each element, and azimuth with elevation', () => {
  expect(read('pan,re00,im00,re01,im01\n0,1,0,0,10\n90,1,0,0,1\n').patterns[1]).toMatchObject({
    label: 'element 1',
    levelDb: Float64Array.of(20, 0),
    phaseDeg: Float64Array.of(90, 90),
  });
  expect(read('az_deg,el_deg,level_db\n0,0,0\n20,30,-3\n').patterns[0]).toMatchObject({
    thetaDeg: Float64Array.of(90, 60),
    phiDeg: Float64Array.of(0, 20),
  });
});

it.each([
  ['satimo.trx', ['E(Phi). Real part', 'Polar 1. Real part'], 'raw probe data'],
  ['grasp.cut', [/ 1 1 2$/gm, ' 1 1 3'], 'line 2: it has 3 components, so it is a near field'],
  ['grasp.cut', [/ 1 1 2$/gm, ' 5 1 2'], 'line 2: ICOMP 5 gives no level'],
  ['cst.ffs', ['3.0', '1.1'], 'line 3: version 1.1 is not read'],
  ['feko.ffe', ['Spherical', 'Cartesian'], 'line 7: its coordinates are "Cartesian"'],
  [
    'hfss.ffd',
    ['0 180 5', '0 180 999999999'],
    'line 1: the count of θ is 999999999, more than the file holds',
  ],
  ['nsi.txt', ['#pts = 9', '#pts = 10'], 'expected 30 rows in this block, but found 27'],
])('refuses a changed %s, and says why (%#)', (name, [from, to], message) => {
  expect(() => read(PATTERN_SAMPLES[name].content.replace(from, to))).toThrow(message);
});

it('refuses a unit that the values contradict, so that one option cannot spoil a second file', () => {
  expect(() => read('0,-3\n90,-20\n', { angleUnit: 'rad' })).toThrow('do not look like radians');
  expect(() => read('0,-3\n90,-20\n', { levelUnit: 'field' })).toThrow('do not look linear');
});

it('writes a label so that a spreadsheet does not run it', () => {
  const [pattern] = read(PATTERN_SAMPLES['plain.csv'].content).patterns;
  const csv = writePatternCsv([{ ...pattern, label: '=SUM(A1,A2)' }]);
  expect(csv).toContain(`,"'=SUM(A1,A2)"\n`);
  expect(read(csv).patterns[0].label).toBe('=SUM(A1,A2)');
});
