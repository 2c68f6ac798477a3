import { cx, steps } from '@beambench/kernel';
import {
  correctForward,
  correctReflection,
  correctTwoPort,
  solveOnePath,
  solveOnePort,
  termsAt,
} from '@beambench/rf';
import { expect, it } from 'vitest';
import { AMPLIFIER, errorBox, STANDARDS, worstOff } from './error-box.js';

const hz = steps(1e9, 2e9, 1e8);
const zero = cx.of(0);
const reflects = (raw, fitted = STANDARDS) =>
  Object.entries({ short: -1, open: 1, load: 0 }).map(([name, actual]) => ({
    name,
    actual,
    raw: raw(fitted[name], hz).s11,
  }));
const onePath = (raw) =>
  solveOnePath(solveOnePort(hz, reflects(raw)), raw(STANDARDS.thru, hz), raw(STANDARDS.load, hz).s21);

it.each([1, 2, 3])('recovers a device that is not reciprocal from behind hidden errors (seed %i)', (seed) => {
  const raw = errorBox(seed, 0.01);
  const [s11, s21, s12, s22] = AMPLIFIER;
  const { s } = correctTwoPort(onePath(raw), raw(AMPLIFIER, hz), raw(AMPLIFIER.toReversed(), hz));
  expect(worstOff(raw(AMPLIFIER, hz).s11, s11)).toBeGreaterThan(0.1);
  expect(worstOff(s, s11, s12, s21, s22)).toBeLessThan(1e-12);
});

it("leaves only port 2's match in a single sweep", () => {
  const raw = errorBox(4);
  const matched = [cx.of(0.6, 0.3), cx.of(0, 0.5), zero, zero];
  const { s11, s21 } = correctForward(onePath(raw), raw(matched, hz));
  expect(Math.max(worstOff(s11, matched[0]), worstOff(s21, matched[1]))).toBeLessThan(1e-12);
  // |S22·e22| is 0.062, and |S21| 1.42.
  const off = worstOff(correctForward(onePath(raw), raw(AMPLIFIER, hz)).s21, AMPLIFIER[1]);
  expect(off).toBeGreaterThan((1.42 * 0.061) / 1.062);
  expect(off).toBeLessThan((1.43 * 0.062) / 0.938);
});

it('fits any number of modelled standards', () => {
  const raw = errorBox(5);
  const reflecting = (gamma) => raw([gamma, zero, zero, zero], hz).s11;
  const standards = [0, 1.5, 3, 4.5].map((phaseRad) => {
    const gamma = cx.polar(0.9, phaseRad);
    return { name: 'offset short', raw: reflecting(gamma), actual: cx.toArray(Array.from(hz, () => gamma)) };
  });
  const antenna = cx.of(0.1, -0.7);
  expect(worstOff(correctReflection(solveOnePort(hz, standards), reflecting(antenna)), antenna)).toBeLessThan(
    1e-12,
  );
});

it('notices a standard that was not fitted', () => {
  const raw = errorBox(6, 0.01);
  expect(() => solveOnePort(hz, reflects(raw, { ...STANDARDS, open: STANDARDS.short }))).toThrow(
    'the short and the open read alike',
  );
  expect(() => solveOnePath(solveOnePort(hz, reflects(raw)), raw(STANDARDS.open, hz))).toThrow(
    'the thru passes almost nothing',
  );
});

it('serves part of its own sweep, and refuses to interpolate', () => {
  const terms = onePath(errorBox(7));
  expect(termsAt(terms, Float64Array.of(1.2e9 + 1, 2e9)).directivity.re).toEqual(
    Float64Array.of(terms.directivity.re[2], terms.directivity.re[10]),
  );
  expect(() => termsAt(terms, Float64Array.of(1.25e9))).toThrow('none at 1250 MHz');
});

it.each(['short', 'open'])('notices the load and the %s fitted in the wrong order', (other) => {
  const swapped = { ...STANDARDS, load: STANDARDS[other], [other]: STANDARDS.load };
  expect(() => solveOnePort(hz, reflects(errorBox(6, 0.01), swapped))).toThrow('mixed up');
});
