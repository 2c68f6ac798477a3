import {
  beamMetrics,
  buildArray,
  buildSheet,
  farFieldDistanceM,
  lossBudget,
  magnitudes,
  phasesRad,
  realBeam,
  scanAgainstSize,
  toleranceYield,
} from '@beambench/kernel';
import { describe, expect, it } from 'vitest';
import { beamOf, grouped, THESIS_ORDER, uniformLine } from './arrays.js';

const explicit = (...amplitudes) => ({ taper: { kind: 'explicit', amplitudes } });

describe('real channels', () => {
  it('put each weight on the nearest state', () => {
    const hardware = { phaseBits: 2, attenuator: { bits: 2, stepDb: 3 } };
    const array = buildArray(uniformLine(3, { ...explicit(0.01, 2, 1.1), hardware }));
    const { weights } = realBeam(array, { scanDeg: 20 });
    expect([...phasesRad(weights)].map((phase) => Math.round((phase * 180) / Math.PI) + 0)).toEqual([
      90, 0, -90,
    ]);
    expect([...magnitudes(weights)].map((size) => 20 * Math.log10(size / 2))).toEqual(
      [-9, 0, -6].map((db) => expect.closeTo(db, 9)),
    );
  });

  it('leave a failed channel dark: half-wave isotropic elements then have D = the number left', () => {
    const array = buildArray(uniformLine(16, { hardware: { failed: [2, 9] } }));
    expect(beamMetrics(realBeam(array, { scanDeg: 10 })).directivityDbi).toBeCloseTo(10 * Math.log10(14), 6);
    expect(() => buildArray(uniformLine(16, { hardware: { failed: [16] } }))).toThrow(/from 1 to 16, not 17/);
  });
});

describe('yield', () => {
  const array = buildArray(grouped(THESIS_ORDER));
  const tolerances = { gainDb: 0.5, phaseDeg: 5, sllLimitDb: -15, trials: 100, seed: 4 };

  it('is all or nothing without errors', () => {
    const exact = { ...tolerances, gainDb: 0, phaseDeg: 0, trials: 3 };
    expect(toleranceYield(array, { scanDeg: 12 }, exact).yield).toBe(1);
    expect(toleranceYield(array, [{ scanDeg: 0 }, { scanDeg: 14 }], exact).yield).toBe(0);
  });

  it('repeats with its seed, and only then', () => {
    const levels = (seed) =>
      toleranceYield(array, { scanDeg: 12 }, { ...tolerances, trials: 10, seed }).sllDb;
    expect(levels(1)).toEqual(levels(1));
    expect(levels(1)).not.toEqual(levels(2));
  });

  it('is the chance that no channel fails, when any failure breaks the limit', () => {
    const tight = buildArray(uniformLine(8, { taper: { kind: 'chebyshev', sllDb: -30 } }));
    const settings = { gainDb: 0, phaseDeg: 0, failureRate: 0.1, sllLimitDb: -29.9, trials: 600 };
    const { interval } = toleranceYield(tight, { scanDeg: 0 }, settings);
    expect(interval[0]).toBeLessThan(0.9 ** 8);
    expect(interval[1]).toBeGreaterThan(0.9 ** 8);
    expect(interval[1] - interval[0]).toBeCloseTo(2 * 1.96 * Math.sqrt((0.43 * 0.57) / 600), 2);
  });
});

describe('the loss budget', () => {
  it('charges a taper what its pads burn, and a lossless divider nothing', () => {
    const design = uniformLine(2, { ...explicit(1, 0.5), lossesDb: { Cable: 1 } });
    const { losses, gainDbi, directivityDbi } = lossBudget(design, beamOf(design, 0));
    const padsDb = -10 * Math.log10(1.25 / 2);
    expect(losses.map(({ lossDb }) => lossDb)).toEqual([padsDb, 0, 1].map((db) => expect.closeTo(db, 9)));
    expect(directivityDbi).toBeCloseTo(10 * Math.log10(1.5 ** 2 / 1.25), 6);
    expect(gainDbi).toBeCloseTo(directivityDbi - padsDb - 1, 9);
  });

  it("starts from a measured feed loss, and adds the model's growth with scan", () => {
    const feed = { kind: 'interwoven', inputs: 200, tau: 0.79, alpha: 0.78, antennasPerOutput: 1 };
    const design = grouped([1], { feed, lossesDb: { feed: 2.3 } });
    const feedDb = (scanDeg) => lossBudget(design, beamOf(design, scanDeg)).losses[1].lossDb;
    expect(feedDb(0)).toBeCloseTo(2.3, 9);
    expect(feedDb(22)).toBeCloseTo(2.3 + 1.478 - 0.252, 1);
  });
});

it('puts the far field at 2D²/λ, across the diagonal', () => {
  const wavelengthM = 299_792_458 / 7.9e9;
  const grid = { kind: 'grid', order: THESIS_ORDER, excitation: 'equal-power' };
  expect(farFieldDistanceM(buildArray(grouped(THESIS_ORDER)))).toBeCloseTo(450 * wavelengthM, 9);
  expect(farFieldDistanceM(buildArray(grouped([1], { feed: grid })))).toBeCloseTo(900 * wavelengthM, 9);
});

describe('the build sheet', () => {
  const array = buildArray(uniformLine(4, explicit(1, 10 ** (-3 / 20), 10 ** (-10 / 20), 0)));
  const sheet = buildSheet(array, [{ scanDeg: 30 }, { scanDeg: -30 }], { effectivePermittivity: 4 });

  it("has the handbooks' T-pads", () => {
    expect(sheet[0].pad).toBeUndefined();
    expect(sheet[1].pad).toMatchObject({
      seriesOhm: expect.closeTo(8.55, 2),
      shuntOhm: expect.closeTo(141.93, 2),
    });
    expect(sheet[2].pad).toMatchObject({
      seriesOhm: expect.closeTo(25.97, 2),
      shuntOhm: expect.closeTo(35.14, 2),
    });
    expect(sheet[3].attenuationDb).toBeNull();
  });

  it('says what the nearest stock resistors give', () => {
    const tail = 26.1 + 50;
    const parallel = (34.8 * tail) / (34.8 + tail);
    const input = 26.1 + parallel;
    expect(sheet[2].pad.stock).toEqual({
      seriesOhm: 26.1,
      shuntOhm: 34.8,
      attenuationDb: expect.closeTo(-20 * Math.log10(((2 * parallel) / (input + 50)) * (50 / tail)), 9),
      returnLossDb: expect.closeTo(-20 * Math.log10(Math.abs(input - 50) / (input + 50)), 6),
    });
  });

  it('delays the side that the beam turns to, by d·sin θ / √ε', () => {
    const stepMm = ((299_792_458e3 / 7.9e9) * 0.5 * 0.5) / 2;
    const lengths = (scan) => sheet.map(({ steering }) => steering[scan].lineMm / stepMm);
    expect(lengths(0)).toEqual([0, 1, 2, 3].map((count) => expect.closeTo(count, 9)));
    expect(lengths(1)).toEqual([3, 2, 1, 0].map((count) => expect.closeTo(count, 9)));
    expect(sheet[1].steering[0].phaseDeg).toBeCloseTo(-90, 9);
  });
});

it('gives the checked scans against sub-array size', async () => {
  const points = await scanAgainstSize({ shifters: 12, sizes: [2, 3] });
  expect(points).toHaveLength(13);
  expect(points[6]).toEqual({
    elements: 30,
    subArrayWavelengths: 1.25,
    order: THESIS_ORDER,
    maxScanDeg: 12.2,
    uniformScanDeg: 6.4,
  });
  expect(points[12]).toMatchObject({ maxScanDeg: 5.6, uniformScanDeg: 5.6 });
});
