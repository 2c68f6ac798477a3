import { asRealizedGain, compareCuts, compareSpheres, cutOf, patternSummary } from '@beambench/analysis';
import { radians, seededRandom, steps } from '@beambench/kernel';
import { describe, expect, it } from 'vitest';

const GRIDS = {
  'θ to 180° with both seams': [steps(0, 180, 5), steps(0, 360, 10)],
  'signed θ with half a turn of φ': [steps(-180, 180, 6), steps(0, 174, 6)],
  'θ to 355° with φ to 180°': [steps(0, 355, 5), steps(0, 180, 10)],
  'no sample at either pole': [steps(2.5, 177.5, 5), steps(-180, 170, 10)],
};
const [SOLVER, CHAMBER] = Object.values(GRIDS);

/** `field` takes the x, y and z of a direction. */
function sphere([thetas, phis], field, quantity = 'gain') {
  const thetaDeg = Float64Array.from([...phis].flatMap(() => [...thetas]));
  const phiDeg = thetaDeg.map((_, i) => phis[Math.floor(i / thetas.length)]);
  const levelDb = thetaDeg.map((theta, i) => {
    const [t, p] = [radians(theta), radians(phiDeg[i])];
    return Math.max(
      -300,
      20 * Math.log10(field(Math.sin(t) * Math.cos(p), Math.sin(t) * Math.sin(p), Math.cos(t))),
    );
  });
  return { quantity, thetaDeg, phiDeg, levelDb };
}

/** A beam along z that is narrower in x than in y, with two unequal lobes, so that no mirror image is like it. */
const beam = (x, y, z) =>
  Math.exp(4 * (z - 1) - 3 * x * x) + 0.2 * Math.exp(9 * (x - 1)) + 0.35 * Math.exp(9 * (y - 1)) + 0.01;
const turnedAboutY = (field, angleDeg) => (x, y, z) => {
  const [cos, sin] = [Math.cos(radians(angleDeg)), Math.sin(radians(angleDeg))];
  return field(cos * x - sin * z, y, sin * x + cos * z);
};
const near = (values, digits) => values.map((value) => expect.closeTo(value, digits));

describe('patternSummary', () => {
  it.each(Object.entries(GRIDS))('gives a short dipole its directivity of 1.5, on %s', (_, grid) => {
    const halfEfficient = sphere(grid, (x) => Math.sqrt(0.75 * Math.max(0, 1 - x * x)));
    expect(patternSummary(halfEfficient)).toMatchObject({
      coverage: 'sphere',
      directivityDbi: expect.closeTo(1.761, 2),
      efficiency: expect.closeTo(0.5, 3),
    });
  });

  it('gives the power in a field: 1 W radiated evenly is 7.743 V at a metre, peak', () => {
    const field = { ...sphere(SOLVER, () => 7.7433, 'field'), incidentPowerW: 2 };
    expect(patternSummary(field)).toMatchObject({
      radiatedPowerW: expect.closeTo(1, 3),
      efficiency: expect.closeTo(0.5, 3),
    });
    expect(asRealizedGain(field).levelDb[0]).toBeCloseTo(-3.01, 2);
  });

  it.each([
    ['part of a sphere', [steps(0, 90, 5), steps(0, 350, 10)]],
    ['part of a sphere', [steps(0, 180, 5), steps(0, 270, 10)]],
    ['cuts', [steps(-180, 180, 5), [0, 90]]],
    ['cut', [steps(0, 180, 5), [0, 180]]],
  ])('gives no directivity for %s', (coverage, grid) => {
    expect(patternSummary(sphere(grid, beam))).toMatchObject({
      coverage,
      directivityDbi: null,
      efficiency: null,
    });
  });
});

describe('cutOf', () => {
  it.each([
    [{ phiDeg: 30 }, undefined, (cos, sin) => beam(sin * Math.cos(Math.PI / 6), sin / 2, cos)],
    [{ phiDeg: 45 }, undefined, (cos, sin) => beam(sin * Math.SQRT1_2, sin * Math.SQRT1_2, cos)],
    [{ thetaDeg: 90 }, undefined, (cos, sin) => beam(cos, sin, 0)],
    [{ phiDeg: 0 }, [0, 0, 90], (cos, sin) => beam(0, -sin, cos)],
  ])('follows %j, turned by %j, all the way round', (plane, rotationDeg, truth) => {
    const { thetaDeg, levelDb } = cutOf(sphere(SOLVER, beam), plane, rotationDeg);
    expect(thetaDeg.at(-1) - thetaDeg[0]).toBeGreaterThan(355);
    const errors = levelDb.map(
      (level, i) =>
        10 ** (level / 20) - truth(Math.cos(radians(thetaDeg[i])), Math.sin(radians(thetaDeg[i]))),
    );
    expect(Math.max(...errors.map(Math.abs))).toBeLessThan(0.003);
  });

  it('carries the phase of a spherical component through the pole without a jump', () => {
    // A field along x has Eθ = cos θ · cos φ.
    const whole = sphere([steps(10, 60, 10), [0, 90, 180, 270]], () => 1);
    const phaseDeg = whole.phiDeg.map((phi) => (phi === 180 ? 180 : 0));
    const components = [{ polarisation: 'theta', levelDb: whole.levelDb, phaseDeg }];
    expect([...cutOf({ ...whole, phaseDeg, components }, { phiDeg: 0 }).phaseDeg]).toEqual(Array(12).fill(0));
  });
});

describe('compareSpheres', () => {
  const model = sphere([steps(0, 180, 5), steps(0, 360, 5)], beam);

  it.each([3.3, 93.3])(
    'recovers a level and a turn of %d° from a noisy sphere on another grid',
    (turnDeg) => {
      const { normal } = seededRandom(1);
      const mounted = turnedAboutY(beam, turnDeg);
      const result = compareSpheres(
        sphere(CHAMBER, (...at) => 0.1 * Math.abs(mounted(...at) + 0.003 * normal())),
        model,
      );
      expect(result.levelOffsetDb).toBeCloseTo(-20, 1);
      expect(Math.abs(result.pointingOffsetDeg - turnDeg)).toBeLessThan(0.1);
      expect(Math.abs(result.straySignalDb - 20 * Math.log10(0.003))).toBeLessThan(1);
      expect(Math.abs(result.differences.hpbwDeg)).toBeLessThan(0.5);
      expect(Math.abs(result.crossPlane.differences.hpbwDeg)).toBeLessThan(0.5);
      expect(result.looksReversed).toBe(false);
    },
  );

  it('reports only what is left of a rotation that it was told of', () => {
    const result = compareSpheres(sphere(CHAMBER, turnedAboutY(beam, 62)), model, {
      rotationDeg: [0, 60, 0],
    });
    expect([result.pointingOffsetDeg, ...result.rotationDeg]).toEqual(near([2, 0, 62, 0], 1));
  });

  it('notices a mirror image', () => {
    expect(
      compareSpheres(
        sphere(CHAMBER, (x, y, z) => beam(x, -y, z)),
        model,
      ).looksReversed,
    ).toBe(true);
  });

  it('scores only what both cover', () => {
    const result = compareSpheres(sphere([steps(0, 60, 3), steps(0, 350, 10)], beam), model);
    expect([result.levelOffsetDb, result.rmsErrorDb, result.pointingOffsetDeg]).toEqual(near([0, 0, 0], 1));
  });
});

it.each([
  ['a lopsided pattern', beam],
  ['a steered beam', turnedAboutY((x, y, z) => Math.exp(60 * (z - 1)) + 0.01, 25)],
])('compareCuts notices the reversed angle of %s, and only then', (_, field) => {
  const cut = sphere([steps(-180, 178, 2), [0]], field);
  expect(compareCuts({ ...cut, thetaDeg: cut.thetaDeg.map((theta) => -theta) }, cut).looksReversed).toBe(
    true,
  );
  expect(compareCuts({ ...cut, thetaDeg: cut.thetaDeg.map((theta) => theta + 2) }, cut).looksReversed).toBe(
    false,
  );
});
