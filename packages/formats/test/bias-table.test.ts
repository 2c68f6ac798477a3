import {
  readAntenna,
  readBiasTable,
  writeBiasTable,
  writeBiasTableCsv,
  writeBiasTableHeader,
} from '@beambench/formats';
import { describe, expect, it } from 'vitest';
import { TABLE } from './bias-tables.js';

describe('a bias table', () => {
  const read = (content) => readBiasTable({ name: 'table.json', content });

  it('is read as it was written, with or without a byte-order mark', () => {
    for (const mark of ['', '\uFEFF']) expect(read(mark + writeBiasTable(TABLE))).toEqual(TABLE);
  });

  it.each([
    ['[3.75,0.75]', '[30,0.75]', /passes its channel's limits/],
    ['[3.75,0.75]', '[3.75]', /do not fit/],
    ['"version": 1', '"version": 2', /version/],
    ['{', '', /not JSON/],
  ])('is refused with %s changed to %s', (from, to, message) => {
    expect(() => read(writeBiasTable(TABLE).replace(from, to))).toThrow(message);
  });

  it('goes to CSV with plain words for its headings', () => {
    expect(writeBiasTableCsv(TABLE).split('\n').slice(0, 2)).toEqual([
      'low_band_target_hz,channel2_target_hz,low_band_v,channel2_v,reachable,low_band_expected_hz,channel2_expected_hz,low_band_sigma_hz,channel2_sigma_hz',
      '800000000,1800000000,0,0.5,1,800000000,1800000000,100000,200000',
    ]);
  });

  it('has no header for a DAC that cannot give its voltages, or for capacitances', () => {
    expect(() => writeBiasTableHeader(TABLE, { bits: 12, fullScaleVolts: 5 })).toThrow(
      /9.00 V, which a 5 V DAC/,
    );
    expect(() => writeBiasTableHeader({ ...TABLE, unit: 'pF' }, { bits: 12, fullScaleVolts: 30 })).toThrow(
      /voltages/,
    );
  });
});

describe('an ANTENNA file', () => {
  const text = `version: 1
shortNh: 0.17 nH
capacitor: { kind: table, volts: [0, 4 V], capacitancesPf: [4, 1 pF] }
arms:
  - { name: a, band: [700 MHz, 1 GHz], z0Ohm: 100, tapMm: 5 mm, innerMm: 40, outerMm: 84, radiationOhm: 9000 }
`;
  const read = (content) => readAntenna({ name: 'a.yaml', content });

  it('takes units, and has defaults', () => {
    expect(read(text).antenna).toMatchObject({
      shortNh: 0.17,
      couplingPf: 0,
      maxVolts: 15,
      arms: [{ tapMm: 5, biasOhm: 10_000 }],
    });
  });

  it.each([
    ['[0, 4 V]', '[4, 0]', /line 3.*must rise/],
    ['version: 1', 'version: 1\nfeed: dual', /two feeds need two arms/],
    ['outerMm: 84', 'outerMm: -84', /line 5.*outerMm/],
  ])('is refused with %s changed to %s', (from, to, message) => {
    expect(() => read(text.replace(from, to))).toThrow(message);
  });
});
