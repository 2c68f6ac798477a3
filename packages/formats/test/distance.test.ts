import { parseLengthM, readArray, readBench } from '@beambench/formats';
import { describeTaper } from '@beambench/kernel';
import { expect, it } from 'vitest';

it.each([
  ['7.5m', 7.5],
  ['750 cm', 7.5],
  ['25ft', 7.62],
])('reads %s as a length', (text, metres) => {
  expect(parseLengthM(text)).toBeCloseTo(metres, 12);
});

it.each(['7.5', '0 m', '-2 m', 'far'])('refuses %s as a length', (text) => {
  expect(() => parseLengthM(text)).toThrow(/not a length with its unit/);
});

it("reads a BENCH file's distance", () => {
  const read = (more) => readBench({ name: 'bench.yaml', content: `version: 1\n${more}` });
  expect(read('distance: 7.5 m').distanceM).toBe(7.5);
  expect(read('')).not.toHaveProperty('distanceM');
  expect(() => read('distance: 7.5')).toThrow(/distance.*with its unit/);
});

it('calls a taper the default only if the ARRAY names none', () => {
  const array = 'version: 1\nfrequency: 1 GHz\nspacing: 0.5\nfeed: { kind: grouped, order: [1, 1] }\n';
  const words = (more) => describeTaper(readArray({ name: 'array.yaml', content: array + more }));
  expect(words('')).toMatch(/^raised cosine, -12.0 dB at the edges \(the default/);
  expect(words('taper: { raisedCosine: 0.25 }')).toBe('raised cosine, -12.0 dB at the edges');
});
