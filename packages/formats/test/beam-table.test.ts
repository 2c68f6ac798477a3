import {
  beamTableOf,
  readBeamTable,
  readCheckpoint,
  tableBeam,
  writeBeamTable,
  writeBeamTableCsv,
} from '@beambench/formats';
import { describe, expect, it } from 'vitest';
import { grouped } from '../../kernel/test/arrays.js';

const design = grouped([2, 2]);
const board = { phase: { bits: 2, stepDeg: 90 }, attenuation: { bits: 1, stepDb: 20 } };
const weights = { re: Float64Array.of(1, 0), im: Float64Array.of(0, 0.1) };
const codes = [
  { phase: 0, attenuation: 0 },
  { phase: 1, attenuation: 1 },
];
const coded = beamTableOf(design, [{ scanDeg: 5, weights, codes }], board);
const ideal = beamTableOf(design, [{ scanDeg: 5, weights }]);
const use = { design, board, scanDeg: 5 };
const read = (content) => readBeamTable({ name: 'beams.json', content });

it('gives back the weights and codes that were saved', () => {
  const found = tableBeam(read(writeBeamTable(coded)), use);
  expect(found.codes).toEqual(codes);
  expect([...found.weights.re, ...found.weights.im]).toEqual(
    [1, 0, 0, 0.1].map((part) => expect.closeTo(part, 9)),
  );
});

it('reads a table that another tool has sorted, indented and given a byte order mark', () => {
  const sorted = (_, value) =>
    value?.constructor === Object ? Object.fromEntries(Object.entries(value).sort()) : value;
  const text = JSON.stringify(JSON.parse(writeBeamTable(coded)), sorted, 2).replaceAll('\n', '\r\n');
  expect(tableBeam(read(Buffer.from(`\uFEFF${text}`)), use).codes).toEqual(codes);
});

it('writes a row of CSV for each scan and channel', () => {
  expect(writeBeamTableCsv(coded)).toBe(
    'scan_deg,channel,gain_db,phase_deg,phase_code,attenuation_code\n5,1,0,0,0,0\n5,2,-20,90,1,1\n',
  );
});

it('serves a board with no attenuators only if the levels are the taper', () => {
  const padded = { ...use, board: { phase: board.phase } };
  const even = beamTableOf(design, [
    { scanDeg: 5, weights: { re: Float64Array.of(1, 0), im: Float64Array.of(0, 1) } },
  ]);
  expect(tableBeam(even, padded).weights.im[1]).toBeCloseTo(1, 9);
  expect(() => tableBeam(ideal, padded)).toThrow(/no attenuators/);
});

describe('refuses', () => {
  it.each([
    [{ design: grouped([1, 3]) }, /another frequency, spacing or feed/],
    [{ board: { ...board, phase: { bits: 2, stepDeg: -90 } } }, /other bits or steps/],
    [{ scanDeg: 5.05 }, /no beam at 5.05°; the nearest is at 5°/],
    [{ frequencyHz: 8e9 }, /own frequency/],
    [{ calibration: { points: [] } }, /synthesize it again with the calibration/],
  ])('a use that the table was not made for (%#)', (change, message) => {
    expect(() => tableBeam(coded, { ...use, ...change })).toThrow(message);
  });

  it.each([
    [(text) => text.slice(0, -9), /cut short/],
    [
      (text) => text.replace('"phaseCodes":[0,1]', '"phaseCodes":[0,4]'),
      /beams.0.phaseCodes: expected a code below 4/,
    ],
    [(text) => text.replace('[0,90]', '[0]'), /phasesDeg: expected 2 values/],
    [(text) => text.replace('"version":1', '"version":2'), /version/],
  ])('a damaged file (%#)', (damage, message) => {
    expect(() => read(damage(writeBeamTable(coded)))).toThrow(message);
  });

  it('a table in place of a checkpoint', () => {
    expect(() => readCheckpoint({ name: 'beams.json', content: writeBeamTable(coded) })).toThrow(
      /not a search's checkpoint/,
    );
  });
});
