import {
  buildArray,
  fewestShifters,
  maximumScanDeg,
  sideLobeLevelDb,
  steerBeam,
  toleranceYield,
} from '@beambench/kernel';
import { expect, it } from 'vitest';
import { plainLine } from './plain-line.js';

const byFamily = async (specification, moves = 6000) =>
  Object.fromEntries(
    (await fewestShifters(specification, { moves })).designs.map((found) => [found.family, found]),
  );

it("meets the thesis's own specification with no more shifters than the thesis", async () => {
  const { uniform, random, interwoven } = await byFamily({ beamwidthDeg: 4.2, scanDeg: 12.2 }, 30_000);
  expect(random.shifters).toBeLessThanOrEqual(12);
  expect(interwoven.shifters).toBeLessThanOrEqual(14);
  // Even groups of two have a grating lobe above −15 dB by then (Avser 2015, §3.1).
  expect(new Set(uniform.design.feed.order)).toEqual(new Set([1]));
  for (const { design, sllDb, beamwidthDeg } of [uniform, random]) {
    const model = plainLine(design.feed.order, { edge: design.taper.edge });
    const worstDb = Math.max(...[0, 4, 8, 12.2].map((scanDeg) => model.beam(scanDeg).sllDb));
    expect(worstDb).toBeLessThanOrEqual(Math.min(-15, sllDb + 0.001));
    expect(model.beam(0).hpbwDeg).toBeCloseTo(beamwidthDeg, 1);
    expect(beamwidthDeg).toBeLessThanOrEqual(4.2);
  }
  expect(maximumScanDeg(buildArray(interwoven.design), -15)).toBeGreaterThanOrEqual(12.2);
});

it('holds the limit across a band', async () => {
  const bandHz = [7e9, 9e9];
  const found = await byFamily({ beamwidthDeg: 10, scanDeg: 12, bandHz, edges: [0.25] });
  expect(Object.keys(found)).toEqual(expect.arrayContaining(['uniform', 'random']));
  for (const { design } of Object.values(found)) {
    for (const frequencyHz of [7e9, 7.7e9, 8.3e9, 9e9])
      expect(
        sideLobeLevelDb(steerBeam(buildArray(design, frequencyHz), { scanDeg: 12 })),
      ).toBeLessThanOrEqual(-15);
  }
  // At 7 GHz the antennas are 7/8 as many wavelengths apart.
  const { order } = found.random.design.feed;
  expect(plainLine(order, { spacings: order.map(() => 7 / 16) }).beam(0).hpbwDeg).toBeLessThan(10.02);
});

it('holds the limit at a yield, which fresh trials bear out, and pays for it in shifters', async () => {
  const specification = { beamwidthDeg: 10, scanDeg: 12, edges: [0.25] };
  const errors = { gainDb: 0.5, phaseDeg: 5 };
  const [bare, robust] = [
    await byFamily(specification),
    await byFamily({ ...specification, yield: { share: 0.9, ...errors } }),
  ];
  const yieldOf = ({ design }) =>
    toleranceYield(buildArray(design), [{ scanDeg: -12 }, { scanDeg: 12 }], {
      ...errors,
      sllLimitDb: -15,
      seed: 99,
      trials: 400,
    }).yield;
  expect(yieldOf(robust.random)).toBeGreaterThan(0.86);
  expect(yieldOf(bare.random)).toBeLessThan(0.8);
  expect(robust.random.shifters).toBeGreaterThan(bare.random.shifters);
});

it('finds nothing where nothing can work', async () => {
  expect(await byFamily({ beamwidthDeg: 10, scanDeg: 12, sllLimitDb: -60 })).toEqual({});
});
