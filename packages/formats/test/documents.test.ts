import { parseFrequencyHz, readArray, readBench, readReadings, writeArray } from '@beambench/formats';
import { describe, expect, it } from 'vitest';

const ARRAY = `version: 1
frequency: 7.9 GHz
spacing: 0.5
feed:
  kind: grouped
  order: [3, 2]
`;
const array = (content) => readArray({ name: 'a.yaml', content });
const bench = (text) => readBench({ name: 'b.yaml', content: `version: 1\n${text}` });

describe('quantities', () => {
  it.each([
    ['7.9GHz', 7.9e9],
    ['850 MHz', 850e6],
    ['2,45 ghz', 2.45e9],
    ['1.1e9', 1.1e9],
    ['10 Hz', 10],
  ])('%s', (text, hz) => {
    expect(parseFrequencyHz(text)).toBe(hz);
  });

  it.each([
    ['7.9', /needs its unit/],
    ['7,900 MHz', /decimals or thousands/],
    ['-1 GHz', /not a frequency/],
    ['7 mm', /not a frequency/],
  ])('refuses %s', (text, message) => expect(() => parseFrequencyHz(text)).toThrow(message));
});

describe('an ARRAY file', () => {
  it("takes the thesis's element, taper and excitation where it names none", () => {
    expect(array(ARRAY)).toEqual({
      frequencyHz: 7.9e9,
      spacingWavelengths: 0.5,
      element: { kind: 'cos', exponent: 1 },
      taper: { kind: 'raised-cosine', edge: 0.25 },
      feed: { kind: 'grouped', order: [3, 2], excitation: 'uniform-current' },
    });
  });

  it('takes a spacing as a length', () => {
    expect(array(ARRAY.replace('0.5', '19 mm')).spacingWavelengths).toBeCloseTo(0.50068, 5);
  });

  it.each(['yaml', 'json'])('reads back the same from %s', (format) => {
    const design = array(`${ARRAY}element: isotropic\nsteering: time-delay\n`);
    expect(array(writeArray(design, format))).toEqual(design);
  });

  it.each([
    ['UTF-16 and CRLF', Buffer.from(`\uFEFF${ARRAY.replaceAll('\n', '\r\n')}`, 'utf16le')],
    ['a UTF-8 mark', Buffer.from(`\uFEFF${ARRAY}`)],
    ['Windows-1252', Buffer.from(`# ±12°\n${ARRAY}`, 'latin1')],
    ['a decimal comma', ARRAY.replace('0.5', '0,5')],
  ])('reads the same with %s', (_, content) => expect(array(content)).toEqual(array(ARRAY)));

  it.each([
    [ARRAY.replace('spacing', 'spaceing'), 'a.yaml, line 3: "spaceing" is not a known key'],
    [ARRAY.replace('grouped', 'groupd'), "feed.kind: expected one of 'grouped'"],
    [ARRAY.replace('[3, 2]', '[3, 0]'), 'a.yaml, line 6: feed.order.1:'],
    [ARRAY.replace('7.9 GHz', '7.9'), 'a.yaml, line 2: frequency: the frequency 7.9 needs its unit'],
    [ARRAY.replace('0.5', '19'), 'spacing in wavelengths must be from 0.01 to 10, not 19'],
    [ARRAY.replace('0.5', 'wide'), 'line 3: spacing: "wide" is not'],
    [ARRAY.replace('version: 1', 'version: 2\nnew: 1'), 'needs a newer beambench'],
    [ARRAY.replace('version: 1\n', ''), '"version" is missing'],
    [`${ARRAY}spacing: 0.6\n`, 'a.yaml, line 7'],
    ['', 'expected YAML or JSON'],
    ['#'.repeat(2 ** 21), 'larger than the limit of 1 MB'],
  ])('names what is wrong, and where (%#)', (content, message) =>
    expect(() => array(content)).toThrow(message),
  );
});

describe('a BENCH file', () => {
  it('gives quantities in fixed units', () => {
    const { vna, positioner } = bench(`
vna: { driver: keysight-ena, address: "tcp://127.0.0.1:5025", start: 0.6 GHz, stop: 2400 MHz, timeout: 2 s }
positioner: { driver: rotctld, address: "tcp://127.0.0.1:4533", settle: 200 ms }`);
    expect(vna).toMatchObject({ startHz: 6e8, stopHz: 2.4e9, timeoutMs: 2000, parameter: 'S21' });
    expect(positioner.settleMs).toBe(200);
  });

  it.each([
    ['vna: { driver: keysight-ena, address: "tcp://127.0.0.1:1", start: 2 GHz, stop: 1 GHz }', 'below start'],
    ['vna: { driver: keysight-ena, address: COM3 }', 'expected tcp://'],
    ['positioner: { driver: rotctld, address: "tcp://127.0.0.1:1", settle: 5 }', 'a time with its unit'],
    ['positioner: { driver: rotctl, address: "tcp://127.0.0.1:1" }', 'rotctld'],
  ])('refuses %s', (text, message) => expect(() => bench(text)).toThrow(message));
});

it('leaves out a reading that was cut off while being written', () => {
  const reading = { scanDeg: 0, targetDeg: 1, thetaDeg: 1.02, re: [0.5], im: [-0.25] };
  expect(readReadings({ name: 'r', content: `${JSON.stringify(reading)}\n{"scanDeg":0,"tar` })).toEqual([
    reading,
  ]);
});
