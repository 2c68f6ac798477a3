import {
  beamMetrics,
  buildArray,
  degrees,
  highest,
  maximumScanDeg,
  radians,
  simulateCut,
  simulateUvMap,
  steerBeam,
  steps,
} from '@beambench/kernel';
import { describe, expect, it } from 'vitest';
import { beamOf, grouped, THESIS_ORDER, uniformLine } from './arrays.js';

describe("the thesis's arrays, against an independent model", () => {
  it.each([
    [0, -21.26, 0, 4.01],
    [6, -20.25, 5.94, 4.03],
    [12, -15.19, 11.86, 4.14],
    [14, -13.57, 13.84, 4.18],
  ])('322322223333 steered to %d°', (scanDeg, sllDb, peakDeg, hpbwDeg) => {
    const metrics = beamMetrics(beamOf(grouped(THESIS_ORDER), scanDeg));
    expect(Math.abs(metrics.sllDb - sllDb)).toBeLessThan(0.01);
    expect(Math.abs(metrics.peakDeg - peakDeg)).toBeLessThan(0.01);
    expect(Math.abs(metrics.hpbwDeg - hpbwDeg)).toBeLessThan(0.01);
  });

  it.each([
    [12, 3, 0.5, 5.6],
    [12, 2, 0.625, 6.4],
    [15, 2, 0.5, 10.3],
    [10, 3, 0.5, 5.5],
  ])('%d groups of %d at %d λ reach %d°', (count, size, spacingWavelengths, scanDeg) => {
    expect(maximumScanDeg(buildArray(grouped(Array(count).fill(size), { spacingWavelengths })), -15)).toBe(
      scanDeg,
    );
  });

  it('reaches 12.9° with equal power into each group', () => {
    const feed = { kind: 'grouped', order: THESIS_ORDER, excitation: 'equal-power' } as const;
    expect(maximumScanDeg(buildArray(grouped([], { feed })), -15)).toBe(12.9);
  });
});

describe('closed forms', () => {
  it.each([0, 25, 60])('N isotropic elements at half a wavelength have directivity N, at %d°', (scanDeg) => {
    expect(beamMetrics(beamOf(uniformLine(20), scanDeg)).directivityDbi).toBeCloseTo(10 * Math.log10(20), 4);
  });

  it('two isotropic elements have directivity 2 / (1 + sinc kd)', () => {
    const kd = 2 * Math.PI * 0.3;
    const { directivityDbi } = beamMetrics(beamOf(uniformLine(2, { spacingWavelengths: 0.3 }), 0));
    expect(directivityDbi).toBeCloseTo(10 * Math.log10(2 / (1 + Math.sin(kd) / kd)), 4);
  });

  it('one cos element has directivity 6, a width of 90° and no side lobe', () => {
    expect(beamMetrics(beamOf(grouped([1]), 0))).toEqual({
      peakDeg: 0,
      sllDb: null,
      hpbwDeg: expect.closeTo(90, 6),
      directivityDbi: expect.closeTo(10 * Math.log10(6), 4),
    });
  });

  it('a lobe that merges with a far higher one has no width, and a flat pattern peaks where it is aimed', () => {
    expect(beamMetrics(beamOf(grouped(THESIS_ORDER), 90)).hpbwDeg).toBeNull();
    expect(beamMetrics(beamOf(uniformLine(1), 30)).peakDeg).toBe(30);
  });

  it('a long uniform line has side lobes at −13.26 dB and a width of 0.886 λ/L', () => {
    const { sllDb, hpbwDeg } = beamMetrics(beamOf(uniformLine(400), 0));
    expect(sllDb).toBeCloseTo(-13.26, 2);
    expect(radians(hpbwDeg) * 200).toBeCloseTo(0.886, 3);
  });

  it('a grating lobe nearer broadside than the beam gives a positive level, by the ratio of cos θ', () => {
    const design = uniformLine(200, { spacingWavelengths: 1, element: { kind: 'cos', exponent: 1 } });
    const lobe = Math.asin(Math.sin(radians(50)) - 1);
    const { sllDb, peakDeg } = beamMetrics(beamOf(design, 50));
    expect(peakDeg).toBeCloseTo(50, 1);
    expect(sllDb).toBeCloseTo(20 * Math.log10(Math.cos(lobe) / Math.cos(radians(50))), 2);
  });

  it('phase shifters squint with frequency, and delay lines do not', () => {
    const peakDeg = (steering) => beamMetrics(beamOf(uniformLine(64, { steering }), 30, 1.1 * 7.9e9)).peakDeg;
    expect(peakDeg('phase')).toBeCloseTo(degrees(Math.asin(0.5 / 1.1)), 4);
    expect(peakDeg('time-delay')).toBeCloseTo(30, 4);
  });
});

describe('simulateCut', () => {
  it('peaks at the directivity, and is dark behind cos elements', () => {
    const beam = beamOf(grouped(THESIS_ORDER), 12);
    expect(highest(simulateCut(beam).levelDb)).toBeCloseTo(beamMetrics(beam).directivityDbi, 2);
    expect(highest(simulateCut(beam, steps(91, 269, 1)).levelDb)).toBeLessThan(-200);
  });
});

it.each([
  [() => buildArray(grouped([])), /number of elements/],
  [() => buildArray(grouped([2, 1.5])), /whole number, not 1.5/],
  [() => buildArray(grouped([2], { spacingWavelengths: 19 })), /spacing in wavelengths must be from/],
  [() => beamOf(grouped([2]), NaN), /scan in degrees/],
  [() => maximumScanDeg(buildArray(grouped([2])), 15), /below 0 dB/],
])('refuses bad input, naming the cause (%#)', (call, message) => {
  expect(call).toThrow(message);
});

describe('simulateUvMap', () => {
  it.each([2, 6, 41])('is the closed form for 2 × 2 isotropic elements, on %i points a side', (points) => {
    const feed = { kind: 'grid', order: [1, 1], excitation: 'uniform-current' };
    const beam = steerBeam(buildArray(uniformLine(1, { feed })), { scanDeg: 0 });
    const { axis, levelDb } = simulateUvMap(beam, points);
    const peak = 4 / (1 + Math.sin(Math.PI * Math.SQRT2) / (Math.PI * Math.SQRT2));
    const expected = [...axis].flatMap((v) =>
      [...axis].map((u) =>
        Math.hypot(u, v) > 1 + 1e-9
          ? NaN
          : expect.closeTo(peak * (Math.cos((Math.PI * u) / 2) * Math.cos((Math.PI * v) / 2)) ** 2, 6),
      ),
    );
    expect([...levelDb].map((level) => 10 ** (level / 10))).toEqual(expected);
  });
});
