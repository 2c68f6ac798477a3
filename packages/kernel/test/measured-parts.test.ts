import {
  activeReflection,
  beamField,
  beamMetrics,
  buildArray,
  cx,
  feedLossDb,
  lossBudget,
  magnitudes,
  seededRandom,
  simulateCut,
  simulateUvMap,
  steps,
} from '@beambench/kernel';
import { describe, expect, it } from 'vitest';
import { beamOf, grouped, THESIS_ORDER, uniformLine } from './arrays.js';

const RAD = Math.PI / 180;

/** `field(θ, φ)`, in radians, gives [amplitude, phase]. */
function sampled(thetas, phis, field, more = {}) {
  const points = [...phis].flatMap((phi) =>
    [...thetas].map((theta) => [theta, phi, ...field(theta * RAD, phi * RAD)]),
  );
  const column = (pick) => Float64Array.from(points, pick);
  return {
    quantity: 'level',
    thetaDeg: column(([theta]) => theta),
    phiDeg: column(([, phi]) => phi),
    levelDb: column(([, , size]) => 20 * Math.log10(Math.max(size, 1e-15))),
    phaseDeg: column(([, , , phase]) => phase / RAD),
    ...more,
  };
}
const patch = (theta) => [Math.cos(theta), 0];
const shared = (...patterns) => ({ kind: 'measured', origin: 'antenna', patterns: [patterns] });

describe('one pattern for every element', () => {
  it.each([
    ['a sphere', sampled(steps(0, 180, 1), steps(0, 360, 15), patch)],
    ['a single cut', sampled(steps(-90, 90, 1), [0], patch)],
  ])('gives, from %s of cos θ, what the formula does', (_, pattern) => {
    const metrics = beamMetrics(beamOf(grouped(THESIS_ORDER, { element: shared(pattern) }), 12));
    const formula = beamMetrics(beamOf(grouped(THESIS_ORDER), 12));
    for (const key in formula) expect(metrics[key]).toBeCloseTo(formula[key], 2);
  });

  it('keeps the four quadrants apart', () => {
    const lopsided = (theta, phi) => [2 + Math.sin(theta) * (Math.cos(phi) + 0.5 * Math.sin(phi)), 0];
    const element = shared(sampled(steps(0, 90, 2), steps(0, 355, 5), lopsided));
    const [u, v] = [Float64Array.of(0.5, -0.5, -0.3, 0.3, -0.4), Float64Array.of(0.2, 0.2, -0.6, -0.6, 0)];
    const found = magnitudes(beamField(beamOf(uniformLine(1, { element }), 0), { u, v }));
    expect([...found]).toEqual([...u].map((_, i) => expect.closeTo(2 + u[i] + 0.5 * v[i], 2)));
  });

  it('counts what is radiated behind', () => {
    const element = shared(sampled(steps(0, 180, 5), steps(0, 360, 30), () => [3, 0]));
    expect(beamMetrics(beamOf(uniformLine(8, { element }), 0)).directivityDbi).toBeCloseTo(
      10 * Math.log10(8),
      4,
    );
  });

  it('is not fooled by ripple on the main lobe', () => {
    const rippled = (theta) => [1 + 0.05 * Math.cos(180 * theta), 0];
    const element = shared(sampled(steps(-90, 90, 1), [0], rippled));
    const { sllDb } = beamMetrics(beamOf(uniformLine(8, { element }), 0));
    expect(Math.abs(sllDb - beamMetrics(beamOf(uniformLine(8), 0)).sllDb)).toBeLessThan(0.5);
  });

  it('does not take a dip of 4 dB on the main lobe for its edge', () => {
    const dipped = (theta) => [Math.abs(theta - 2 * RAD) < 1e-6 ? 0.63 : 1, 0];
    const element = shared(sampled(steps(-90, 90, 1), [0], dipped));
    const [found, truth] = [{ element }, {}].map((own) => beamMetrics(beamOf(uniformLine(8, own), 0)));
    expect(found.hpbwDeg).toBeCloseTo(truth.hpbwDeg, 6);
  });

  it('takes the nearest frequency, and refuses a far one', () => {
    const at = (frequencyHz, size) => sampled([-90, 0, 90], [0], () => [size, 0], { frequencyHz });
    const design = uniformLine(1, { element: shared(at(7e9, 1), at(8e9, 2)) });
    const ahead = { u: Float64Array.of(0), v: Float64Array.of(0) };
    expect([7.4e9, 7.9e9].map((hz) => beamField(beamOf(design, 0, hz), ahead).re[0])).toEqual([
      1,
      expect.closeTo(2, 9),
    ]);
    expect(() => buildArray(design, 10e9)).toThrow(/15 % away/);
  });

  it('refuses a pattern that leaves one side unknown', () => {
    expect(() =>
      buildArray(uniformLine(2, { element: shared(sampled(steps(0, 90, 5), [0], patch)) })),
    ).toThrow(/both sides/);
  });
});

describe('a cut for each element, measured in the array', () => {
  // The design knows neither the true spacing nor the cables' phases. Each cut has gaps of its own, and repeats.
  const random = seededRandom(2);
  const patterns = Array.from({ length: 8 }, (_, n) => {
    const cable = 6 * random.uniform();
    const thetas = [...steps(-150, 150, 1)].filter(() => random.uniform() > 0.1).concat(10, 10.000001);
    return [sampled(thetas, [0], (theta) => [1, cable + 2 * Math.PI * 0.4 * n * Math.sin(theta)])];
  });
  const design = uniformLine(8, { element: { kind: 'measured', origin: 'array', patterns } });

  it('forms the beam of the hidden array', () => {
    const truth = beamMetrics(beamOf(uniformLine(8, { spacingWavelengths: 0.4 }), -25));
    const found = beamMetrics(beamOf(design, -25));
    for (const key of ['peakDeg', 'sllDb', 'hpbwDeg']) expect(found[key]).toBeCloseTo(truth[key], 1);
  });

  it('claims nothing outside its plane', () => {
    expect(simulateCut(beamOf(design, 0)).quantity).toBe('level');
    expect(() => simulateUvMap(beamOf(design, 0))).toThrow(/single cuts/);
    expect(() => beamMetrics({ ...beamOf(design, 0), phiDeg: 30 })).toThrow(/single cuts/);
  });

  it('is the plane of the scan, whatever φ its file calls that', () => {
    const turned = patterns.map(([cut]) => [{ ...cut, phiDeg: cut.phiDeg.map(() => 90) }]);
    const other = { ...design, element: { ...design.element, patterns: turned } };
    expect(beamMetrics(beamOf(other, -25))).toEqual(beamMetrics(beamOf(design, -25)));
  });

  it('is smoothed by a triangular window, which takes out a ripple from sample to sample', () => {
    const thetas = steps(-90, 90, 0.25);
    const levelsDb = (field) => {
      const cut = sampled(thetas, [0], (theta) => [field(theta / RAD), 0]);
      const element = { kind: 'measured', origin: 'array', patterns: [[cut]], smoothingDeg: 4 };
      return simulateCut(beamOf(uniformLine(1, { element }), 0), steps(0, 5, 0.25)).levelDb;
    };
    for (const level of levelsDb((deg) => 1 + 0.4 * Math.cos(4 * Math.PI * deg)))
      expect(level).toBeCloseTo(0, 1);
    // A spike spreads over two runs of 17 samples.
    const spread = levelsDb((deg) => (deg === 0 ? 17 ** 2 : 0));
    expect([0, 8, 16, 17].map((i) => 10 ** (spread[i] / 20))).toEqual(
      [17, 9, 1, 0].map((size) => expect.closeTo(size, 6)),
    );
  });

  it('needs as many cuts as antennas', () => {
    expect(() => buildArray({ ...design, feed: uniformLine(7).feed })).toThrow(/7 antennas.*patterns for 8/);
  });
});

/** `term(to, from, point)`, with ports from 0. */
function networkOf(ports, term) {
  const terms = [0, 1].flatMap((point) =>
    Array.from({ length: ports * ports }, (_, i) => term(Math.floor(i / ports), i % ports, point)),
  );
  return { ports, frequenciesHz: Float64Array.of(7.8e9, 8e9), s: cx.toArray(terms) };
}

describe('a feed from S-parameters', () => {
  // The thesis's dividers with 1 dB of loss and a delay. Inputs come last and in reverse, and nothing passes backward.
  const groupOf = THESIS_ORDER.flatMap((size, group) => Array(size).fill(group));
  const network = networkOf(42, (to, from, point) =>
    cx.polar(
      to < 30 && from === 41 - groupOf[to] ? 10 ** -0.05 / Math.sqrt(THESIS_ORDER[groupOf[to]]) : 0,
      -2 * point,
    ),
  );
  const [inputs, outputs] = [THESIS_ORDER.map((_, group) => 42 - group), groupOf.map((_, n) => n + 1)];
  const design = (changes = {}) =>
    grouped([1], {
      feed: { kind: 'network', network, inputs, outputs, excitation: 'uniform-current', ...changes },
    });

  it('gives the checked pattern, and its loss', () => {
    const beam = beamOf(design(), 12);
    expect(beamMetrics(beam)).toMatchObject({
      sllDb: expect.closeTo(-15.19, 2),
      peakDeg: expect.closeTo(11.86, 2),
    });
    expect(feedLossDb(beam)).toBeCloseTo(1, 9);
  });

  it('refuses a wrong port map, and a frequency outside the sweep', () => {
    expect(() => buildArray(design({ inputs: [43] }))).toThrow(/from 1 to 42/);
    expect(() => buildArray(design({ inputs: [30] }))).toThrow(/port 30 is used twice/);
    expect(() => buildArray(design({ inputs: [1], outputs: [42] }))).toThrow(/nothing from port 1/);
    expect(() => buildArray(design(), 8.1e9)).toThrow(/outside the sweep/);
  });
});

describe('coupling between neighbours', () => {
  const network = networkOf(9, (to, from) => cx.of([0.1, 0.15][Math.abs(to - from)] ?? 0));
  const design = uniformLine(9, { coupling: { network } });

  it.each([0, 20, 60])('gives Γ = S₁₁ + 2·S₁₂·cos(π sin θ) inside the array, at %i°', (scanDeg) => {
    const { re, im } = activeReflection(design, beamOf(design, scanDeg)).antennas[4];
    expect([re, im]).toEqual([
      expect.closeTo(0.1 + 0.3 * Math.cos(Math.PI * Math.sin(scanDeg * RAD)), 9),
      expect.closeTo(0, 9),
    ]);
  });

  it('enters the budget as mismatch', () => {
    const returned = (7 * 0.4 ** 2 + 2 * 0.25 ** 2) / 9;
    expect(lossBudget(design, beamOf(design, 0)).losses.at(-1).lossDb).toBeCloseTo(
      -10 * Math.log10(1 - returned),
      9,
    );
  });
});
