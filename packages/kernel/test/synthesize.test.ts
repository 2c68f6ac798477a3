import {
  annealLine,
  buildArray,
  confirmAndPrice,
  designOfLine,
  magnitudes,
  seededRandom,
  steps,
  synthesize,
} from '@beambench/kernel';
import { describe, expect, it } from 'vitest';
import { grouped, THESIS_ORDER, uniformLine } from './arrays.js';
import { plainLine } from './plain-line.js';

const RAD = Math.PI / 180;
const array = buildArray(grouped(THESIS_ORDER));
const line = plainLine(THESIS_ORDER);

function expectWithinLimits(model, { scanDeg, weights }) {
  const found = model.beam(scanDeg, weights);
  expect(found.sllDb).toBeLessThanOrEqual(-15);
  expect(Math.abs(found.peakDeg - scanDeg)).toBeLessThanOrEqual(0.1);
  expect(model.beam(scanDeg).directivityDbi - found.directivityDbi).toBeLessThan(0.8);
  return found;
}

describe("weights on the thesis's order", () => {
  it.each([
    [14, false],
    [13.4, true],
  ])('reach %s° (phase only: %s), where plain steering fails', async (scanDeg, phaseOnly) => {
    const { beams } = await synthesize(array, { scansDeg: [-scanDeg, 0, 2.1, scanDeg], phaseOnly });
    for (const beam of beams) {
      const { sllDb, peakDeg, directivityDbi } = expectWithinLimits(line, beam);
      expect(beam).toMatchObject({
        misses: [],
        sllDb: expect.closeTo(sllDb, 2),
        peakDeg: expect.closeTo(peakDeg, 2),
        directivityDbi: expect.closeTo(directivityDbi, 2),
      });
      const shares = magnitudes(beam.weights).map((size, k) => size / array.amplitudes[k]);
      expect(Math.max(...shares) - Math.min(...shares) < 1e-9).toBe(phaseOnly);
    }
    expect(line.beam(scanDeg).sllDb).toBeGreaterThan(-14.5);
  });

  it('climb to the last step that meets the limits, on both sides, and say what ends it', async () => {
    const { beams, maxScanDeg, limitedBy } = await synthesize(array, { sllLimitDb: -28 });
    expect(maxScanDeg).toBeGreaterThan(2);
    expect(limitedBy).toEqual(['side lobes']);
    expect(beams.map(({ scanDeg }) => scanDeg)).toEqual([...steps(-maxScanDeg, maxScanDeg, 0.1)]);
    for (const { scanDeg, weights } of [beams[0], beams.at(-1)])
      expect(line.beam(scanDeg, weights).sllDb).toBeLessThanOrEqual(-28);
  });

  it('hold a null and a mask', async () => {
    const nulls = [{ atDeg: -30, levelDb: -50 }];
    const masks = [{ fromDeg: 15, toDeg: 40, levelDb: -30 }];
    const [beam] = (await synthesize(array, { scansDeg: [5], nulls, masks })).beams;
    const found = expectWithinLimits(line, beam);
    expect(beam.misses).toEqual([]);
    expect(found.highestDb(-30)).toBeLessThan(-50);
    expect(found.highestDb(15, 40)).toBeLessThan(-30);
    expect(line.beam(5).highestDb(-30)).toBeGreaterThan(-45);
    expect(line.beam(5).highestDb(15, 40)).toBeGreaterThan(-27);
  });

  it.each([
    [{ scansDeg: [20] }, 'side lobes'],
    [{ scansDeg: [5], nulls: [{ atDeg: 5.5, levelDb: -40 }] }, 'null'],
    [{ scansDeg: [5], masks: [{ fromDeg: -90, toDeg: 90, levelDb: -50 }] }, 'mask'],
  ])('own up to what cannot be done (%#)', async (request, miss) => {
    expect((await synthesize(array, request)).beams[0].misses).toContain(miss);
  });
});

it("comes to Dolph's equal side lobes on a plain line", async () => {
  const plain = buildArray(uniformLine(16));
  const [{ sllDb, hpbwDeg }] = (await synthesize(plain, { scansDeg: [0], directivityLossDb: 3 })).beams;
  // No weights give a narrower beam at that level than T₁₅(x₀·cos(πu/2)).
  const x = (ratio) => Math.cosh(Math.acosh(ratio) / 15);
  const ratio = 10 ** (-sllDb / 20);
  const narrowestDeg = (2 * Math.asin((2 / Math.PI) * Math.acos(x(ratio / Math.SQRT2) / x(ratio)))) / RAD;
  expect(sllDb).toBeLessThan(-18);
  expect(hpbwDeg / narrowestDeg).toBeCloseTo(1, 2);
});

it('holds a wide beam to the same 0.1°', async () => {
  const order = Array(8).fill(1);
  const model = plainLine(order);
  const { beams } = await synthesize(buildArray(grouped(order)), { scansDeg: [...steps(32.8, 33.4, 0.1)] });
  for (const beam of beams) expectWithinLimits(model, beam);
});

it('makes up for measured elements that differ', async () => {
  const random = seededRandom(3);
  const flaws = Array.from({ length: 30 }, () => [1 + 0.1 * random.normal(), 25 * random.normal()]);
  const element = (angle, n) => [flaws[n][0] * Math.cos(angle * RAD), flaws[n][1]];
  const thetaDeg = steps(-90, 90, 1);
  const patterns = flaws.map((_, n) => [
    {
      quantity: 'level',
      thetaDeg,
      phiDeg: thetaDeg.map(() => 0),
      levelDb: thetaDeg.map((angle) => 20 * Math.log10(element(angle, n)[0])),
      phaseDeg: thetaDeg.map(() => flaws[n][1]),
    },
  ]);
  const measured = buildArray(
    grouped(THESIS_ORDER, { element: { kind: 'measured', origin: 'antenna', patterns } }),
  );
  const [beam] = (await synthesize(measured, { scansDeg: [8] })).beams;
  const truth = plainLine(THESIS_ORDER, { element });
  expect(beam.sllDb).toBeCloseTo(truth.beam(8, beam.weights).sllDb, 1);
  expect(beam.sllDb).toBeLessThan(truth.beam(8).sllDb - 3);
});

describe("a board's states", () => {
  const board = { phase: { bits: 6, stepDeg: 5.625 }, attenuation: { bits: 5, stepDb: 0.5 } };
  const weightsOf = (codes, errors = []) => {
    const polar = codes.map(({ phase, attenuation }, k) => [
      10 ** (((errors[k]?.gainDb ?? 0) - 0.5 * attenuation) / 20),
      RAD * (5.625 * phase + (errors[k]?.phaseDeg ?? 0) + (errors[k]?.phaseStates[phase][1] ?? 0)),
    ]);
    return {
      re: polar.map(([size, turn]) => size * Math.cos(turn)),
      im: polar.map(([size, turn]) => size * Math.sin(turn)),
    };
  };

  it('keep the pointing, even where there are side lobes to trade for it', async () => {
    const { beams } = await synthesize(array, { scansDeg: [1.3, 1.4, 1.5, 13.8], board });
    for (const { scanDeg, codes } of beams) expectWithinLimits(line, { scanDeg, weights: weightsOf(codes) });
  });

  it('undo calibrated errors, state by state', async () => {
    const random = seededRandom(5);
    const errors = THESIS_ORDER.map(() => ({
      gainDb: random.normal(),
      phaseDeg: 60 * random.normal(),
      phaseStates: Array.from({ length: 64 }, () => [0, 3 * random.normal()]),
    }));
    const [{ codes }] = (await synthesize(array, { scansDeg: [13.5], board: { ...board, errors } })).beams;
    expectWithinLimits(line, { scanDeg: 13.5, weights: weightsOf(codes, errors) });
  });

  it('work round a dead channel', async () => {
    const broken = buildArray(grouped(THESIS_ORDER, { hardware: { failed: [2] } }));
    const [{ weights }] = (await synthesize(broken, { scansDeg: [0] })).beams;
    const plain = line.steered(0);
    plain.re[2] = 0;
    expect(magnitudes(weights)[2]).toBe(0);
    expect(line.beam(0, weights).sllDb).toBeLessThan(line.beam(0, plain).sllDb - 2);
  });
});

describe('a search with more freedom', () => {
  const groups = { elements: 30, shifters: 12, sizes: [1, 2, 3, 4] };

  it('passes 14.5° with a spacing for each group, in the same aperture', async () => {
    const { best } = await annealLine({ groups, spacings: [0.45, 0.7] }, { moves: 300 });
    const spacings = best.spacingsWavelengths;
    const model = plainLine(best.order, { spacings });
    expect(best.maxScanDeg).toBeGreaterThanOrEqual(14.5);
    expect(model.aperture).toBeCloseTo(15, 8);
    expect(spacings.filter((spacing) => spacing < 0.45 || spacing > 0.7)).toEqual([]);
    for (const scanDeg of [...steps(0, 14, 1), best.maxScanDeg])
      expect(model.beam(scanDeg).sllDb).toBeLessThanOrEqual(-15);
    expect(model.beam(best.maxScanDeg + 0.1).sllDb).toBeGreaterThan(-15);
  });

  it('hears an interruption while it climbs the scans of its first order', async () => {
    const stop = new AbortController();
    setImmediate(() => stop.abort());
    const { best } = await annealLine({ groups, weights: {} }, { signal: stop.signal });
    // That order reaches 14.0° with weights, and 12.2° without.
    expect(best.maxScanDeg).toBeLessThan(13);
  });

  it.each([
    [15, undefined],
    [16, [0.45, 0.7]],
  ])('passes %s° with weights, and spacings of %j', async (floorDeg, spacings) => {
    const search = { groups, spacings, weights: {} };
    const { best } = await annealLine(search, { moves: 150 });
    const { beams } = await synthesize(buildArray(designOfLine(search, best)), {
      scansDeg: [0, 8, best.maxScanDeg],
    });
    const model = plainLine(best.order, { spacings: best.spacingsWavelengths });
    expect(best.maxScanDeg).toBeGreaterThanOrEqual(floorDeg);
    for (const beam of beams) expectWithinLimits(model, beam);
  });
});

describe('confirming', () => {
  it('prices a design as the formulas do', () => {
    const [scanned, full] = [line.beam(12.2), plainLine(Array(30).fill(1)).beam(12.2)];
    expect(confirmAndPrice(grouped(THESIS_ORDER), { scanDeg: 12.2, sllDb: -15 })).toEqual({
      peakDeg: expect.closeTo(scanned.peakDeg, 2),
      directivityDbi: expect.closeTo(scanned.directivityDbi, 2),
      hpbwDeg: expect.closeTo(scanned.hpbwDeg, 1),
      scanLossDb: expect.closeTo(line.beam(0).peakDb - scanned.peakDb, 2),
      fullArray: {
        shifters: 30,
        directivityDbi: expect.closeTo(full.directivityDbi, 2),
        hpbwDeg: expect.closeTo(full.hpbwDeg, 1),
      },
    });
  });

  it('stays on the main lobe when the aim is just short of its null', () => {
    // A uniform 15 λ aperture has its first null at 3.82°, and side lobes of −13.26 dB.
    expect(confirmAndPrice(grouped([30]), { scanDeg: 3.8, sllDb: -13.26 }).peakDeg).toBeCloseTo(0, 3);
  });

  it.each(['grouped', 'grid'])('throws out a false claim for a %s feed', (kind) => {
    const design = grouped([], { feed: { kind, order: THESIS_ORDER, excitation: 'uniform-current' } });
    expect(() => confirmAndPrice(design, { scanDeg: 12.5, sllDb: -15 })).toThrow(/plain sums give -14\./);
  });
});

it.each([
  [{ masks: [{ fromDeg: 40, toDeg: 20, levelDb: -30 }] }, /must run upward/],
  [{ nulls: [{ atDeg: 100, levelDb: -30 }] }, /null's angle/],
  [{ scansDeg: [95] }, /from -89 to 89/],
  [{ board: { phase: { bits: 4, stepDeg: 22.5 }, errors: [] } }, /0 channels, but the array has 12/],
])('refuses what makes no sense (%#)', async (request, message) => {
  await expect(synthesize(array, request)).rejects.toThrow(message);
});
