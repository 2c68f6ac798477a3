import {
  beamMetrics,
  buildArray,
  channelBeam,
  coneMetrics,
  elementCurrents,
  feedLossDb,
  interwovenCurrents,
  interwovenLossDb,
  magnitudes,
  maximumScanDeg,
  scanLossDb,
  simulateCut,
  simulateGrid,
  sllBandwidth,
  steerBeam,
  steps,
} from '@beambench/kernel';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { beamOf, grouped, THESIS_ORDER, uniformLine } from './arrays.js';

const excitation = 'uniform-current';
const withFeed = (feed, changes = {}) => grouped([1], { feed, ...changes });
const currentsOf = ({ array, weights }) => elementCurrents(array.feed, weights);
const near = (values, digits = 9) => values.map((value) => expect.closeTo(value, digits));

describe('groups with a spacing each', () => {
  it('put each antenna in the middle of its cell, and scale with frequency', () => {
    const design = withFeed({ kind: 'grouped', order: [2, 1], spacingsWavelengths: [0.4, 0.7], excitation });
    expect([...buildArray(design).elements.x]).toEqual(near([-0.55, -0.15, 0.4]));
    expect([...buildArray(design, 15.8e9).channels.x]).toEqual(near([-0.7, 0.8]));
    expect(buildArray(design).apertureWavelengths).toBeCloseTo(1.5, 9);
  });
});

describe('planar arrays', () => {
  const grid = buildArray(withFeed({ kind: 'grid', order: THESIS_ORDER, excitation }));

  it('give the checked values for the grid of the best order', () => {
    expect(grid.feed).toMatchObject({ elements: 900, channels: 144 });
    expect(coneMetrics(grid, 12.2).sllDb).toBeCloseTo(-15.0, 1);
    expect(maximumScanDeg(grid, -15)).toBe(12.2);
  });

  it("match the line's checked values in either principal plane", () => {
    for (const phiDeg of [0, 90]) {
      expect(beamMetrics(steerBeam(grid, { scanDeg: 12, phiDeg }))).toMatchObject({
        sllDb: expect.closeTo(-15.19, 2),
        peakDeg: expect.closeTo(11.86, 2),
        peakPhiDeg: expect.closeTo(phiDeg, 2),
        hpbwDeg: expect.closeTo(beamMetrics(beamOf(grouped(THESIS_ORDER), 12)).hpbwDeg, 5),
      });
    }
  });

  it("take a tile's phase and taper at its centroid", () => {
    const map = [
      [7, 7, 2],
      [7, null, 2],
    ];
    const array = buildArray(withFeed({ kind: 'tiling', map, excitation }));
    expect([...array.channels.x, ...array.channels.y]).toEqual(near([0.5, -1 / 3, 0, -1 / 12]));
    const taper = (fraction) => 0.25 + 0.75 * Math.cos(Math.PI * fraction);
    const [ell, bar] = [taper(2 / 9) * taper(1 / 12), taper(1 / 3)];
    expect([...magnitudes(currentsOf(steerBeam(array, { scanDeg: 9 })))]).toEqual(
      near([ell, ell, bar, ell, bar]),
    );
  });

  it('find the side lobe that a fine grid does, anywhere in visible space', () => {
    const place = fc.integer({ min: -200, max: 200 }).map((hundredths) => hundredths / 100);
    const places = fc.array(place, { minLength: 24, maxLength: 24 });
    fc.assert(
      fc.property(places, places, fc.constantFrom(0, 1), fc.nat(359), (x, y, exponent, phiDeg) => {
        const design = withFeed({ kind: 'free', x, y, excitation }, { element: { kind: 'cos', exponent } });
        const beam = steerBeam(buildArray(design), { scanDeg: 20, phiDeg });
        const { sllDb, directivityDbi } = beamMetrics(beam);
        const [rows, columns] = [360, 181];
        const { levelDb } = simulateGrid(beam, steps(0, 90, 0.5), steps(0, 359, 1));
        const at = (row, column) =>
          column < columns ? levelDb[((row + rows) % rows) * columns + column] : -999;
        const tops = [...levelDb].filter((level, i) => {
          const [row, column] = [Math.floor(i / columns), i % columns];
          const isTop = () =>
            [-1, 0, 1].every((r) => [-1, 0, 1].every((c) => at(row + r, column + c) <= level));
          return column > 0 && level < directivityDbi - 0.5 && isTop();
        });
        expect(sllDb).toBeCloseTo(Math.max(...tops) - directivityDbi, 1);
      }),
      { seed: 3, numRuns: 6 },
    );
  });

  it('count a grating lobe outside the plane of the scan', () => {
    const plain = { element: { kind: 'isotropic' }, taper: { kind: 'raised-cosine', edge: 1 } };
    const [x, y] = [(n) => (n % 8) / 2, (n) => Math.floor(n / 8) * 1.5].map((f) =>
      Array.from({ length: 32 }, (_, n) => f(n)),
    );
    expect(beamMetrics(beamOf(withFeed({ kind: 'free', x, y, excitation }, plain), 10)).sllDb).toBeCloseTo(
      0,
      2,
    );
  });

  it.each([
    ['isotropic', { kind: 'isotropic' }, 1, (z) => Math.sin(z) / z],
    ['cos θ', { kind: 'cos', exponent: 1 }, 6, (z) => (3 * (Math.sin(z) - z * Math.cos(z))) / z ** 3],
  ])('have the closed-form directivity of %s elements', (_, element, single, mutual) => {
    // D = D₁·N² / ΣΣ ρ(2π·distance), where ρ is the elements' mutual resistance over their own.
    const [x, y] = [7.3, 3.1].map((seed) => Array.from({ length: 40 }, (_, n) => 9 * Math.sin(seed * n * n)));
    const design = withFeed(
      { kind: 'free', x, y, excitation },
      { element, taper: { kind: 'raised-cosine', edge: 1 } },
    );
    let total = 0;
    for (const m of x.keys())
      for (const n of x.keys())
        total += m === n ? 1 : mutual(2 * Math.PI * Math.hypot(x[m] - x[n], y[m] - y[n]));
    expect(beamMetrics(beamOf(design, 0)).directivityDbi).toBeCloseTo(
      10 * Math.log10((single * 40 ** 2) / total),
      4,
    );
  });

  it('refuse a ragged map', () => {
    expect(() => buildArray(withFeed({ kind: 'tiling', map: [[1, 2], [3]], excitation }))).toThrow(/row 2/);
  });
});

describe('interwoven networks', () => {
  const couplers = { tau: 0.79, alpha: 0.78 };
  const network = (inputs, antennasPerOutput, more = {}, changes = {}) =>
    withFeed(
      { kind: 'interwoven', inputs, antennasPerOutput, ...couplers, ...more },
      { taper: { kind: 'raised-cosine', edge: 0.5 }, ...changes },
    );

  it('give the checked currents and losses', () => {
    expect(interwovenCurrents(couplers, 8).map(({ re }) => re)).toEqual(
      near([0.79, 0.2932, 0, -0.1807, 0, 0.1113, 0, -0.0686], 4),
    );
    expect([0, 22].map((scan) => interwovenLossDb(couplers, 0.5, scan))).toEqual(near([0.252, 1.478], 3));
  });

  it.each([
    [14, 1, 0, -17.56, 0],
    [14, 1, 18, -16.635, 17.88],
    [14, 1, 24, -15.43, 23.55],
    [7, 2, 0, -17.4, 0],
    [7, 2, 9, -15.64, 8.74],
    [7, 2, 11, -14.58, 10.41],
  ])('%i inputs, %i antennas an output, at %i°', (inputs, each, scanDeg, sllDb, peakDeg) => {
    const metrics = beamMetrics(beamOf(network(inputs, each), scanDeg));
    expect([metrics.sllDb, metrics.peakDeg]).toEqual(near([sllDb, peakDeg], 2));
  });

  it('lose 3.2 dB of the peak at 24°', () => {
    expect(scanLossDb(beamOf(network(14, 1), 24))).toBeCloseTo(3.2, 1);
  });

  it('absorb what runs off the end', () => {
    const { re } = currentsOf(channelBeam(buildArray(network(3, 1)), 0));
    expect([...re].map((current) => current * Math.SQRT2)).toEqual(
      near([0.79, 0.79, 0.2932, 0, -0.1807, 0], 4),
    );
  });

  it('approach eq. 4.8 when long', () => {
    const beam = beamOf(network(300, 1, {}, { taper: { kind: 'raised-cosine', edge: 0 } }), 22);
    expect(feedLossDb(beam)).toBeCloseTo(1.478, 2);
  });

  it('never give out more power than they take, at any scan or frequency', () => {
    const unit = fc.integer({ min: 1, max: 100 }).map((percent) => percent / 100);
    fc.assert(
      fc.property(
        unit,
        unit,
        unit,
        unit,
        fc.nat(90),
        fc.nat(1000),
        (tau, part, alpha, scale, scanDeg, lineDeg) => {
          const design = network(9, 2, { tau, gamma: part * Math.sqrt(1 - tau * tau), alpha, lineDeg });
          expect(feedLossDb(beamOf(design, scanDeg, 7.9e9 * (0.5 + scale)))).toBeGreaterThan(-1e-9);
        },
      ),
      { seed: 1 },
    );
  });

  it.each([{ gamma: 0.62 }, { tau: 1.01 }, { alpha: 1.1 }])(
    'refuse %o, which would create power',
    (change) => {
      expect(() => buildArray(network(14, 1, change))).toThrow(/create power/);
    },
  );

  it("have the thesis's bands of about ±10 % and ±2.5 %", () => {
    const band = (lineDeg) =>
      sllBandwidth(network(7, 2, { lineDeg }, { steering: 'time-delay' }), { scanDeg: 9 }, -15);
    expect(Math.abs(band(0) / 0.1 - 1)).toBeLessThan(0.2);
    expect(Math.abs(band(720) / 0.025 - 1)).toBeLessThan(0.2);
  });
});

describe('series-fed columns', () => {
  const column = { patches: 4, spacingWavelengths: 0.6 };

  it('tilt off the design frequency, by the line between patches', () => {
    const beam = steerBeam(buildArray(uniformLine(1, { column }), 7.9e9 * 1.05), { scanDeg: 0, phiDeg: 90 });
    expect(Math.sin((beamMetrics(beam).peakDeg * Math.PI) / 180)).toBeCloseTo(0.05 / (0.6 * 1.05), 5);
  });

  it('multiply the cut by cos(π sin θ / 2) when they zig-zag', () => {
    const fall = (zigzagWavelengths) => {
      const design = grouped(THESIS_ORDER, { column: { ...column, zigzagWavelengths } });
      const { levelDb } = simulateCut(beamOf(design, 5), Float64Array.of(0, 30));
      return levelDb[1] - levelDb[0];
    };
    expect(fall(0.5) - fall(0)).toBeCloseTo(20 * Math.log10(Math.cos(Math.PI / 4)), 6);
  });
});

describe('tapers', () => {
  it.each([
    [10, -26],
    [15, -40],
    [200, -110],
  ])('Chebyshev: %i elements have side lobes at %i dB', (count, sllDb) => {
    expect(
      beamMetrics(beamOf(uniformLine(count, { taper: { kind: 'chebyshev', sllDb } }), 0)).sllDb,
    ).toBeCloseTo(sllDb, 3);
  });

  it("Taylor: side lobes just under the level asked for, and Taylor's own beamwidth", () => {
    const metrics = beamMetrics(
      beamOf(uniformLine(200, { taper: { kind: 'taylor', sllDb: -30, nbar: 5 } }), 0),
    );
    expect(metrics.sllDb).toBeLessThan(-30);
    expect(metrics.sllDb).toBeGreaterThan(-30.5);
    const [ratio, acosh] = [10 ** 1.5, Math.acosh];
    const dilation = 5 / Math.hypot(acosh(ratio) / Math.PI, 4.5);
    const widthRad =
      ((2 * dilation) / (Math.PI * 100)) * Math.sqrt(acosh(ratio) ** 2 - acosh(ratio / Math.SQRT2) ** 2);
    expect(metrics.hpbwDeg / ((widthRad * 180) / Math.PI)).toBeCloseTo(1, 2);
  });

  it('explicit: one amplitude for each channel', () => {
    const design = (amplitudes) => grouped([2, 1], { taper: { kind: 'explicit', amplitudes } });
    expect([...currentsOf(beamOf(design([0.3, 0.8]), 0)).re]).toEqual(near([0.3, 0.3, 0.8]));
    expect(() => buildArray(design([1]))).toThrow(/1 amplitudes, for 2 channels/);
  });
});
