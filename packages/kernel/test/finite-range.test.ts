import {
  beamField,
  beamMetrics,
  buildArray,
  channelFields,
  cx,
  simulateCut,
  simulateUvMap,
  steerBeam,
  steps,
  THESIS_DEFAULTS,
} from '@beambench/kernel';
import { describe, expect, it } from 'vitest';

// One wavelength is one metre.
const frequencyHz = 299_792_458;
const uniform = { kind: 'raised-cosine', edge: 1 };
const build = (feed, more) => buildArray({ ...THESIS_DEFAULTS, frequencyHz, taper: uniform, feed, ...more });
const singles = (count) => Array(count).fill(1);
const line = (count, more) =>
  build({ kind: 'grouped', order: singles(count), excitation: 'uniform-current' }, more);
const plane = build({ kind: 'grid', order: singles(8), orderY: singles(5), excitation: 'uniform-current' });
const towards = (u, v = 0) => ({ u: Float64Array.of(u), v: Float64Array.of(v) });
const apart = (a, b) => cx.abs(cx.sub(cx.at(a, 0), cx.at(b, 0)));

describe('a beam at a distance', () => {
  it("has each element's own path, spreading and angle", () => {
    // The probe is 4 m in front of the middle, and the elements 3 m to each side: 5 m of path, and cos θ = 0.8.
    const array = line(2, { spacingWavelengths: 6 });
    const far = channelFields(array, towards(0));
    channelFields(array, towards(0), 4).forEach((field, i) => {
      const ratio = cx.div(cx.at(field, 0), cx.at(far[i], 0));
      expect([ratio.re, ratio.im]).toEqual([expect.closeTo(0.8 * 0.8, 12), expect.closeTo(0, 12)]);
    });
  });

  it('is a sum of spherical waves over a planar array', () => {
    const [u, v, range] = [0.4, -0.3, 6.3];
    const probe = [u, v, Math.sqrt(1 - u * u - v * v)].map((part) => part * range);
    const broadside = channelFields(plane, towards(0));
    channelFields(plane, towards(u, v), range).forEach((field, n) => {
      const r = Math.hypot(probe[0] - plane.channels.x[n], probe[1] - plane.channels.y[n], probe[2]);
      const wave = cx.polar(((probe[2] / r) * range) / r, -2 * Math.PI * (r - range));
      expect(cx.abs(cx.sub(cx.at(field, 0), cx.mul(wave, cx.at(broadside[n], 0))))).toBeLessThan(1e-12);
    });
  });

  it('loses at 2D²/λ what the Fresnel integral says, and fills its first null', () => {
    // With π/8 at the edges, |∫₀¹ exp(−jπt²/8) dt|² is 0.98638.
    const beam = steerBeam(line(100, { element: { kind: 'isotropic' } }), { scanDeg: 0 });
    const near = { ...beam, distanceM: 2 * 50 ** 2 };
    const lossDb = beamMetrics(near).directivityDbi - beamMetrics(beam).directivityDbi;
    expect(lossDb).toBeCloseTo(10 * Math.log10(0.98638), 3);
    const { levelDb } = simulateCut(near, Float64Array.of(0, (Math.asin(1 / 50) * 180) / Math.PI));
    expect(levelDb[1] - levelDb[0]).toBeGreaterThan(-25);
    expect(beamMetrics(near).sllDb).toBeGreaterThan(beamMetrics(beam).sllDb + 0.1);
  });

  it('tends to the far field', () => {
    const beam = steerBeam(plane, { scanDeg: 20, phiDeg: 30 });
    const far = { ...beam, distanceM: 1e12 };
    expect(apart(beamField(far, towards(0.2, 0.1)), beamField(beam, towards(0.2, 0.1)))).toBeLessThan(1e-9);
    for (const [key, value] of Object.entries(beamMetrics(beam)))
      expect(beamMetrics(far)[key]).toBeCloseTo(value, 3);
    expect(simulateUvMap(far, 9).levelDb[41]).toBeCloseTo(simulateUvMap(beam, 9).levelDb[41], 6);
  });

  it.each(['antenna', 'array'])('takes measured elements whose origin is the %s', (origin) => {
    const formula = line(6);
    const thetaDeg = steps(-90, 90, 0.1);
    const patternAt = (x) => ({
      quantity: 'level',
      thetaDeg,
      phiDeg: thetaDeg.map(() => 0),
      levelDb: thetaDeg.map((theta) => 20 * Math.log10(Math.cos((theta * Math.PI) / 180))),
      phaseDeg: thetaDeg.map((theta) => 360 * x * Math.sin((theta * Math.PI) / 180)),
    });
    const patterns = Array.from(formula.elements.x, (x) => [patternAt(origin === 'array' ? x : 0)]);
    const measured = line(6, { element: { kind: 'measured', origin, patterns } });
    const [a, b] = [formula, measured].map((array) =>
      beamField({ ...steerBeam(array, { scanDeg: 10 }), distanceM: 4 }, towards(0.3)),
    );
    expect(apart(a, b)).toBeLessThan(1e-3);
  });

  it.each([2, 0, -3])('refuses %s m, which is inside the array', (distanceM) => {
    expect(() => simulateCut({ ...steerBeam(line(9), { scanDeg: 0 }), distanceM })).toThrow(
      /inside the array; it must be at least 3 m/,
    );
  });
});
