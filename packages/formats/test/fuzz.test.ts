import { FORMATS, readData } from '@beambench/formats';
import { InputError } from '@beambench/kernel';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { SAMPLES } from './samples/index.js';

const RUNS = { seed: Number(process.env.FUZZ_SEED ?? 1), numRuns: Number(process.env.FUZZ_RUNS ?? 80) };
const JUNK = [
  '',
  '\n',
  ' ',
  ',',
  ';',
  '\t',
  '"',
  '#',
  '!',
  '[',
  '(',
  '=',
  '-',
  '.',
  'e',
  '0',
  '-1',
  '1e308',
  '-1e308',
  '1e999',
  '99999999',
  'NaN',
  '-inf',
  'é',
];

const place = fc.nat(2 ** 20);
const junk = fc.constantFrom(...JUNK);
const splice = (items, at, count, ...added) => items.toSpliced(at % (items.length || 1), count, ...added);
const change = fc.oneof(
  place.map((at) => (text) => text.slice(0, at % (text.length + 1))),
  fc.tuple(place, fc.nat(8), junk).map(
    ([at, count, added]) =>
      (text) =>
        splice([...text], at, count, added).join(''),
  ),
  fc.tuple(place, junk).map(
    ([at, word]) =>
      (text) =>
        splice(text.split(/(?<=[\s,;])|(?=[\s,;])/), at, 1, word).join(''),
  ),
  // Headers are short, and hold most of what can go wrong.
  fc.tuple(fc.nat(60), junk).map(
    ([at, word]) =>
      (text) =>
        splice(text.split(/\b/), at, 1, word).join(''),
  ),
  fc.tuple(place, fc.nat(3)).map(
    ([at, count]) =>
      (text) =>
        splice(text.split('\n'), at, count).join('\n'),
  ),
  fc.tuple(place, place).map(([from, to]) => (text) => {
    const lines = text.split('\n');
    return splice(lines, to, 0, lines[from % lines.length]).join('\n');
  }),
);

function isFinite(value) {
  if (typeof value === 'number') return Number.isFinite(value);
  return typeof value !== 'object' || value === null || Object.values(value).every(isFinite);
}

function expectDataOrRefusal(source, options?) {
  let file;
  try {
    file = readData(source, options);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    expect(error.message.startsWith(source.name) && error.message.length < 400, error.message).toBe(true);
    return;
  }
  // A curve alone keeps its gaps.
  expect(isFinite({ ...file, curves: undefined }), source.content).toBe(true);
}

it.each(SAMPLES)('gives finite data or a refusal for any damage to %s', (name, clean) => {
  const damaged = fc
    .array(change, { minLength: 1, maxLength: 3 })
    .map((changes) => changes.reduce((text, apply) => apply(text), clean));
  fc.assert(
    fc.property(damaged, (content) => expectDataOrRefusal({ name, content })),
    RUNS,
  );
});

it.each(FORMATS)("gives the same for another format's file read as %s", (format) => {
  for (const [name, content] of SAMPLES) expectDataOrRefusal({ name, content }, { format });
});

const rowsOf = (content) =>
  content
    .split('\n')
    .flatMap((line, i) => (/^[\s,]*-?\d.*\d\.\d/.test(line) && !/GHz|LI[NS]/.test(line) ? [i] : []));

it.each(SAMPLES)('names the line of a garbled number in %s', (name, clean) => {
  for (const row of [rowsOf(clean)[0], rowsOf(clean).at(-1)]) {
    const content = clean
      .split('\n')
      .map((line, i) => (i === row ? line.replace(/(\d\.\d)/, '$1?') : line))
      .join('\n');
    expect(() => readData({ name, content })).toThrow(`${name}, line ${row + 1}: `);
  }
});

it.each(SAMPLES)('names a line when %s ends in the middle of a row', (name, clean) => {
  const row = rowsOf(clean).at(-1);
  const lines = clean.split('\n');
  const content = [...lines.slice(0, row), lines[row].replace(/(?<=\d)[\s,;].*/, '')].join('\n');
  expect(() => readData({ name, content })).toThrow(new RegExp(`^${name}, line \\d+: `));
});
