import {
  readData,
  readNetwork,
  readSweep,
  turntablePatterns,
  writeNetworkCsv,
  writeTouchstone,
} from '@beambench/formats';
import { seededRandom } from '@beambench/kernel';
import { measuredTerms, renormalise } from '@beambench/rf';
import { describe, expect, it } from 'vitest';
import { FIRST_S, NETWORK_SAMPLES } from './samples/networks.js';

const read = (content, name = 'data') => readNetwork({ name, content });
const pairs = ({ s }) => Array.from(s.re, (re, i) => [re, s.im[i]]);
const near = (values) =>
  values.map((pair) =>
    [pair, 0]
      .flat()
      .slice(0, 2)
      .map((part) => expect.closeTo(part, 6)),
  );
const version2 = (parameter, ports, ...lines) =>
  ['[Version] 2.0', `# GHz ${parameter} RI R 50`, `[Number of Ports] ${ports}`, ...lines].join('\n');

it.each(Object.entries(NETWORK_SAMPLES))('reads %s, with or without its name', (name, content) => {
  const network = read(content, name);
  expect(network).toMatchObject({ ports: 2, frequenciesHz: Float64Array.of(1e9, 2e9), z0Ohm: [50, 50] });
  expect(pairs(network)).toEqual(near([...FIRST_S, ...FIRST_S.map(([re, im]) => [re / 2, im / 2])]));
  expect(read(content)).toEqual(network);
});

describe('Touchstone', () => {
  // 50 Ω in series, then 50 Ω to ground: ABCD = [2, 50; 0.02, 1], so S = [0.2, 0.4; 0.4, −0.2].
  it.each([
    ['Z', [2, 1, 1, 1], [100, 50, 50, 50]],
    ['Y', [1, -1, -1, 2], [0.02, -0.02, -0.02, 0.04]],
    ['H', [1, -1, 1, 1], [50, -1, 1, 0.02]],
    ['G', [0.5, 0.5, -0.5, 0.5], [0.01, 0.5, -0.5, 25]],
  ])('turns %s into S, normalised in version 1 and not in version 2', (parameter, normalised, plain) => {
    const point = (values) => `1 ${values.map((value) => `${value} 0`).join(' ')}`;
    const s = near([0.2, 0.4, 0.4, -0.2]);
    expect(pairs(read(`# GHz ${parameter} RI R 50\n${point(normalised)}`, 'pad.s2p'))).toEqual(s);
    expect(
      pairs(read(version2(parameter, 2, '[Two-Port Data Order] 21_12', '[Network Data]', point(plain)))),
    ).toEqual(s);
  });

  it('reads three ports row by row, and mirrors a triangle without conjugating', () => {
    expect([...read('# Hz S RI\n1 11 0 12 0 13 0\n21 0 22 0 23 0\n31 0 32 0 33 0').s.re]).toEqual([
      11, 12, 13, 21, 22, 23, 31, 32, 33,
    ]);
    const triangle = (side) =>
      read(version2('S', 3, `[Matrix Format] ${side}`, '[Network Data]', '1 0 1 0 2 0 3 0 4 0 5 0 6')).s.im;
    expect([...triangle('Lower')]).toEqual([1, 2, 4, 2, 3, 5, 4, 5, 6]);
    expect([...triangle('Upper')]).toEqual([1, 2, 3, 2, 4, 5, 3, 5, 6]);
  });

  it('tells noise data from a step back in frequency', () => {
    const sweep = NETWORK_SAMPLES['version-1.s2p'];
    expect(read(`${sweep}1500 0.7 0.6 69 0.38\n`).noise).toEqual([
      { frequencyHz: 1.5e9, minimumFigureDb: 0.7, optimumMagnitude: 0.6, optimumDeg: 69, resistanceOhm: 19 },
    ]);
    const { network, notes } = readData({ name: 'a.s2p', content: `${sweep}1500 7 0 0 0 0 0 0 0\n` });
    expect([network.frequenciesHz[1], network.s.re[4], network.noise]).toEqual([1.5e9, 7, undefined]);
    expect(notes.join()).toContain('out of order');
  });

  it('takes references from the option line, from modes, and from the comments of HFSS', () => {
    const point = '1 0 0 0 0 0 0 0 0';
    expect(read(`# GHz S RI R 50 75\n${point}`).z0Ohm).toEqual([50, 75]);
    expect(
      read(
        version2(
          'S',
          2,
          '[Two-Port Data Order] 12_21',
          '[Mixed-Mode Order] D1,2 C1,2',
          '[Network Data]',
          point,
        ),
      ),
    ).toMatchObject({ z0Ohm: [100, 25], modes: ['D1,2', 'C1,2'] });
    const hfss = (list) =>
      read(`# GHz S MA\n${point}\n! Gamma 0 20 0\n! 21\n! Port Impedance${list}\n`).z0ByPointOhm;
    const both = { re: Float64Array.of(30, 40), im: Float64Array.of(-1, 2) };
    expect(hfss('30 -1\n! 40 2')).toEqual(both);
    expect(hfss(' 30 -1 9 9\n! 9 9 40 2')).toEqual(both);
  });

  it('renormalises: a matched 75 Ω load reflects a fifth at 50 Ω', () => {
    expect(pairs(renormalise(read('# GHz S RI R 75\n1 0 0'), [50]))).toEqual(near([0.2]));
    const pad = renormalise(read('# GHz Z RI R 25\n1 4 0 2 0 2 0 2 0'), [50, 50]);
    expect(pairs(pad)).toEqual(near([0.2, 0.4, 0.4, -0.2]));
  });

  it('takes zeros and −200 dB for terms that were not measured', () => {
    const names = (content) => measuredTerms(read(content)).map(({ name }) => name);
    expect(names('# GHz S RI\n1 0.1 0 0.2 0 0 0 0 0')).toEqual(['S11', 'S21']);
    expect(names('# GHz S DB\n1 -3 0 -200 0 -200 0 -200 0')).toEqual(['S11']);
  });

  it('reads every numeral as Number does', () => {
    const { normal } = seededRandom(4);
    const words = Array.from({ length: 3000 }, (_, i) => {
      const value = normal() * 10 ** Math.round(8 * normal());
      return [value.toExponential(i % 20), value.toFixed(i % 25), String(value)][i % 3];
    });
    const network = read(`# Hz S RI\n${words.map((word, i) => `${i} ${word} 0`).join('\n')}`);
    expect([...network.s.re]).toEqual(words.map(Number));
  });

  it.each([
    [
      '# GHz S RI\n1 0 0 0 0 0 0 0\n2 0 0 0 0 0 0 0 0',
      'line 2: a 2-port point has 9 numbers, but this one has 8',
    ],
    ['# GHz S RI\n1 0 0 0 0 0 O 0 0', 'line 2: "O" is not a number'],
    ['# GHz S RI\n1 0 0 0 0 0 NaN 0 0', 'line 2: "NaN" is not a number'],
    ['# GHz S RI\n1 0 0 0 0 0 0 0 0\n-1e308 1 0 0 1', 'line 3: -1e+308 cannot be a frequency'],
    ['# GHz S XY\n1 0 0 0 0 0 0 0 0', 'line 1: "XY" has no place in an option line'],
    ['1 0 0 0 0 0 0 0 0', 'line 1: the units are not stated'],
    ['! nothing\n# GHz S RI', 'line 2: there is no data'],
    [version2('S', 2, '[Network Data]', '1 0 0 0 0 0 0 0 0'), 'S21 and S12 cannot be told apart'],
    [
      version2('S', 1, '[Number of Frequencies] 2', '[Network Data]', '1 0 0'),
      'promises 2 frequencies, but there are 1',
    ],
    [version2('Z', 1, '[Network Data]', '1 -50 0'), 'line 5: these values give no finite S-parameter'],
  ])('refuses a bad file (%#)', (content, message) =>
    expect(() => read(content, 'bad.s2p')).toThrow(message),
  );
});

describe('writing', () => {
  const { normal } = seededRandom(1);
  const random = (length) => Float64Array.from({ length }, normal);
  const network = (ports, extras = {}) => ({
    ports,
    frequenciesHz: Float64Array.of(0, 1e9 / 3),
    s: { re: random(2 * ports ** 2), im: random(2 * ports ** 2) },
    z0Ohm: Array(ports).fill(75),
    ...extras,
  });
  const complex = { z0Ohm: [30], z0ByPointOhm: { re: Float64Array.of(30, 31), im: Float64Array.of(1, 2) } };

  it.each([
    network(1),
    network(2),
    network(5),
    network(11),
    network(2, { z0Ohm: [50, 25] }),
    network(1, complex),
  ])('reads back to the last bit ($ports ports)', (original) => {
    for (const text of [
      writeTouchstone(original),
      writeTouchstone(original, { version: 2 }),
      writeNetworkCsv(original),
    ])
      expect(read(text)).toEqual(original);
  });

  it('keeps noise and modes in Touchstone, and puts a two-port in the order of version 1', () => {
    const noisy = read(`${NETWORK_SAMPLES['version-1.s2p']}1500 0.7 0.6 69 0.5\n`);
    expect(writeTouchstone(noisy)).toContain('# Hz S RI R 50\n1000000000 0.5 0 -2 0 0 0.1 0 -0.25\n');
    for (const version of [1, 2]) expect(read(writeTouchstone(noisy, { version }))).toEqual(noisy);
    const mixed = network(2, { z0Ohm: [100, 25], modes: ['D1,2', 'C1,2'] });
    expect(read(writeTouchstone(mixed))).toEqual(mixed);
  });
});

describe('tables', () => {
  const ena =
    '"# Channel 1"\n"# Trace 1"\nFrequency, Formatted Data, Formatted Data\n+1.0E+006, -2.0E+001, +0.0E+000\n+2.0E+006, -4.0E+001, +0.0E+000\n';

  it('does not guess what an ENA trace is', () => {
    expect(() => read(ena)).toThrow('the file does not say what its trace is');
    const { network } = readData({ name: 'ena.csv', content: ena }, { columns: ['frequency', 's21:db'] });
    expect([network.isMagnitudeOnly, network.s.re[2], network.s.re[6]]).toEqual([true, 0.1, 0.01]);
    expect(() => writeTouchstone(network)).toThrow('needs phase');
  });

  it.each([
    ['CST', 'Frequency / MHz     S1,1/abs,dB\n-----------\n  600   -20\n  700  -40\n'],
    ['HFSS without quotes', 'Freq [MHz],dB(S(1,1)) []\n600,-20\n700,-40\n'],
  ])('reads the levels of %s', (_, content) => {
    expect(readData({ name: 'data', content }).network).toMatchObject({
      frequenciesHz: Float64Array.of(6e8, 7e8),
      s: { re: Float64Array.of(0.1, 0.01) },
    });
  });

  it.each([
    ['a long report', 'C [pF],Freq [GHz],dB(S(1,1)) []\n2,1,-20\n2,2,-3\n1,1,-40\n1,2,-3\n'],
    ['a wide report', `Freq [GHz],"dB(S(1,1)) [] - C='2pF'","dB(S(1,1)) [] - C='1pF'"\n1,-20,-40\n2,-3,-3\n`],
    [
      'a CITIfile',
      'CITIFILE A.01.00\nVAR C MAG 2\nVAR freq MAG 1\nDATA S RI\nVAR_LIST_BEGIN\n2\n1\nVAR_LIST_END\nVAR_LIST_BEGIN\n1e9\nVAR_LIST_END\nBEGIN\n0.1,0\n0.01,0\nEND\n',
    ],
  ])('reads a swept variable in %s', (_, content) => {
    const { steps } = readData({ name: 'data', content }).sweep;
    expect(steps.map(({ value, network }) => [value, network.s.re[0]])).toEqual([
      [1, 0.01],
      [2, 0.1],
    ]);
  });
});

describe('a folder', () => {
  const sweep = (names, options?) =>
    readSweep(
      names.map((name, i) => ({ name, content: `# GHz S DB\n1 -9 0 ${-i} ${10 * i} -50 0 -9 0\n` })),
      options,
    );

  it.each([
    [['V10.5.s2p', 'V2.s2p', 'V0.s2p'], 'voltage', [0, 2, 10.5]],
    [['run 3/ant2_500mV.s2p', 'run 3/ant2_1p5V.S2P'], 'voltage', [0.5, 1.5]],
    [['ant-0.3-pF.s2p', 'ant-1,1-pF.s2p.gz'], 'capacitance', [0.3, 1.1]],
    [['az_-30deg.s2p', 'az_0deg.s2p', 'az_+30deg.s2p'], 'angle', [-30, 0, 30]],
    [['theta_m10.s2p', 'theta_p10.s2p'], 'angle', [-10, 10]],
    [['scan-30deg.s2p', 'scan0deg.s2p', 'scan10deg.s2p'], 'angle', [-30, 0, 10]],
    [['horn_az-m20.s2p', 'horn_az-0.s2p', 'horn_az-10.s2p'], 'angle', [-20, 0, 10]],
    [['az_minus20.s2p', 'az_plus10.s2p'], 'angle', [-20, 10]],
    [['ant_-2.5V.s2p', 'ant_-1V.s2p'], 'voltage', [-2.5, -1]],
    [['ant_.5V.s2p', 'ant_2V.s2p', 'ant_3V3.s2p'], 'voltage', [0.5, 2, 3.3]],
    [['ch1V5.s2p', 'ch1V10.s2p'], 'voltage', [5, 10]],
    [['cut_1.s2p', 'cut_2.s2p'], 'value', [1, 2]],
  ])('is one sweep, in order of the value in %j', (names, variable, values) => {
    expect(sweep(names)).toMatchObject({ variable, steps: values.map((value) => ({ value })) });
  });

  it.each([
    [['1V.s2p', 'thru.s2p'], 'thru.s2p has no number'],
    [['a1_b1.s2p', 'a2_b2.s2p'], 'more than one number differs'],
    [['0_5V.s2p', '1_0V.s2p'], 'may be a decimal mark'],
    [['bias/V0_5.s2p', 'bias/V1_0.s2p'], 'may be a decimal mark'],
    [['1V.s2p', '1.0V.s2p', '2V.s2p'], 'are both for 1'],
  ])('refuses %j', (names, message) => expect(() => sweep(names)).toThrow(message));

  it('of angles is a pattern of its transmission', () => {
    const [pattern] = turntablePatterns(sweep(['p20.s2p', 'p10.s2p'], { variable: 'angle' }));
    expect([pattern.frequencyHz, ...pattern.thetaDeg, ...pattern.levelDb, ...pattern.phaseDeg]).toEqual(
      [1e9, 10, 20, -1, 0, 10, 0].map((value) => expect.closeTo(value, 9)),
    );
  });
});
