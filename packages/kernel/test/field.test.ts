import {
  arrayFactor,
  buildArray,
  elementCurrents,
  fromPolar,
  magnitudes,
  plainArrayFactor,
  quantise,
  radians,
  seededRandom,
  steerBeam,
} from '@beambench/kernel';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { grouped } from './arrays.js';

const column = (...values) => Float64Array.from(values);

describe('arrayFactor', () => {
  it('advances the phase of an element that is nearer the observer', () => {
    const field = arrayFactor(
      { x: column(0.25), y: column(0) },
      { re: column(1), im: column(0) },
      { u: column(1), v: column(0) },
    );
    expect([field.re[0], field.im[0]]).toEqual([expect.closeTo(0, 12), expect.closeTo(1, 12)]);
  });

  it('agrees with plain sums for any elements and directions', () => {
    const property = fc.property(
      fc.nat(),
      fc.integer({ min: 1, max: 70 }),
      fc.nat(90),
      (seed, elements, count) => {
        const { uniform } = seededRandom(seed);
        const draw = (length, most) => Float64Array.from({ length }, () => most * (2 * uniform() - 1));
        const positions = { x: draw(elements, 40), y: draw(elements, 40) };
        const currents = { re: draw(elements, 1), im: draw(elements, 1) };
        const directions = { u: draw(count, 1), v: draw(count, 1) };
        const [fast, plain] = [arrayFactor, plainArrayFactor].map((sum) =>
          sum(positions, currents, directions),
        );
        expect(fast.re).toHaveLength(count);
        fast.re.forEach((re, i) =>
          expect(Math.hypot(re - plain.re[i], fast.im[i] - plain.im[i])).toBeLessThan(1e-11),
        );
      },
    );
    fc.assert(property, { seed: 1 });
  });
});

describe('a grouped feed', () => {
  const currents = (excitation) => {
    const array = buildArray(
      grouped([], {
        taper: { kind: 'raised-cosine', edge: 1 },
        feed: { kind: 'grouped', order: [1, 4], excitation },
      }),
    );
    return [...magnitudes(elementCurrents(array.feed, steerBeam(array, { scanDeg: 0 }).weights))];
  };

  it('gives every element the taper, or every group its power', () => {
    expect(currents('uniform-current')).toEqual([1, 1, 1, 1, 1]);
    expect(currents('equal-power')).toEqual([1, 0.5, 0.5, 0.5, 0.5]);
  });
});

describe('quantise', () => {
  const weights = (amplitudes, phasesDeg) =>
    fromPolar(column(...amplitudes), column(...phasesDeg.map(radians)));
  const phaseCodes = (phasesDeg, phase) =>
    quantise(
      weights(
        phasesDeg.map(() => 1),
        phasesDeg,
      ),
      { phase },
    ).codes.map((code) => code.phase);

  it('takes the nearest phase state on the circle', () => {
    expect(phaseCodes([0, 44, -45, 180, -2], { bits: 6, stepDeg: 5.625 })).toEqual([0, 8, 56, 32, 0]);
  });

  it('counts the other way for a shifter whose codes add delay', () => {
    expect(phaseCodes([0, -45, 45], { bits: 6, stepDeg: -5.625 })).toEqual([0, 8, 56]);
  });

  it('takes the nearer end of a shifter that does not span the circle', () => {
    expect(phaseCodes([240, 300], { bits: 3, stepDeg: 30 })).toEqual([7, 0]);
  });

  it('leaves the strongest channel unattenuated, and reports one that runs out of range', () => {
    const resolution = { phase: { bits: 2, stepDeg: 90 }, attenuation: { bits: 4, stepDb: 0.5 } };
    const { codes, saturated, weights: got } = quantise(weights([2, 1, 0.1], [0, 80, 0]), resolution);
    expect(codes.map((code) => code.attenuation)).toEqual([0, 12, 15]);
    expect(saturated).toEqual([2]);
    expect([got.re[1], got.im[1]]).toEqual([expect.closeTo(0, 12), expect.closeTo(10 ** (-6 / 20), 12)]);
  });
});
