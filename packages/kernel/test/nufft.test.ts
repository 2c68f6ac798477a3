import { arrayFactor, highest, magnitudes, plainArrayFactor, seededRandom } from '@beambench/kernel';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';

const random = seededRandom(5);
const between = (length, centre, half) =>
  Float64Array.from({ length }, () => centre + half * (2 * random.uniform() - 1));
const anyCurrents = (length, size = 1) => ({ re: between(length, 0, size), im: between(length, 0, size) });
const everywhere = (count) => ({ u: between(count, 0, 1), v: between(count, 0, 1) });

/** Over the peak, in the first 200 directions. Above 1e-10, it also shows that no direct sum was taken. */
function error(positions, currents, { u, v }, options?) {
  const field = arrayFactor(positions, currents, { u, v }, options);
  const exact = plainArrayFactor(positions, currents, { u: u.subarray(0, 200), v: v.subarray(0, 200) });
  const errors = Array.from(exact.re, (re, i) => Math.hypot(re - field.re[i], exact.im[i] - field.im[i]));
  return Math.max(...errors) / highest(field.re.map((re, i) => Math.hypot(re, field.im[i])));
}

describe('a large pattern', () => {
  it('is within 2e-5 of its peak, wherever the elements and directions lie', () => {
    const half = fc.constantFrom(0, 0.1, 1, 5.3, 8, 20);
    const sines = fc.constantFrom([0, 1], [0.4, 0.05], [-0.3, 0], [0, 0], [0.05, 0.9], [1, 1]);
    const centre = fc.constantFrom(0, 0.3, -700);
    fc.assert(
      fc.property(half, half, centre, centre, sines, sines, fc.nat(70), (hx, hy, cx, cy, u, v, more) => {
        const [elements, count] = [300 + more, 3000 + more];
        const positions = { x: between(elements, cx, hx), y: between(elements, cy, hy) };
        const directions = { u: between(count, ...u), v: between(count, ...v) };
        expect(error(positions, anyCurrents(elements), directions)).toBeLessThan(2e-5);
      }),
      { seed: 1, numRuns: 100 },
    );
  });

  it('holds that with all the current in a corner, where the windows are worst', () => {
    const positions = { x: between(200, 0, 8), y: between(200, 0, 8) };
    [positions.x[0], positions.y[0]] = [8, -8];
    const currents = anyCurrents(200, 0);
    currents.re[0] = 1;
    const found = error(positions, currents, everywhere(5000));
    expect(found).toBeLessThan(2e-5);
    expect(found).toBeGreaterThan(1e-10);
  });

  it.each([1e-60, 1e60])('holds it with currents of %s, which singles cannot', (size) => {
    const positions = { x: between(300, 0, 4), y: between(300, 0, 4) };
    expect(error(positions, anyCurrents(300, size), everywhere(3000))).toBeLessThan(2e-5);
  });

  it('adds 300,000 equal currents at one point without drift', () => {
    const [x, re, im] = [0, 0.1, 0].map((value) => new Float64Array(300_000).fill(value));
    const sizes = magnitudes(arrayFactor({ x, y: x }, { re, im }, everywhere(500)));
    expect(highest(sizes.map((size) => Math.abs(size / 30_000 - 1)))).toBeLessThan(2e-5);
  });

  it('cuts an aperture too long for one FFT into blocks', () => {
    const positions = { x: between(8000, 0, 15_000), y: new Float64Array(8000) };
    const found = error(positions, anyCurrents(8000), everywhere(20_000));
    expect(found).toBeLessThan(2e-5);
    expect(found).toBeGreaterThan(1e-10);
  });

  it('is exact in double precision', () => {
    const positions = { x: between(300, 0, 8), y: between(300, 0, 8) };
    expect(error(positions, anyCurrents(300), everywhere(3000), { precision: 'double' })).toBeLessThan(1e-12);
  });

  it('is refused past the limit, or with a direction that is not a number', () => {
    const zeros = new Float64Array(1e6);
    const [positions, currents] = [
      { x: zeros, y: zeros },
      { re: zeros, im: zeros },
    ];
    expect(() => arrayFactor(positions, currents, { u: zeros, v: zeros }, { precision: 'double' })).toThrow(
      /limit/,
    );
    expect(() =>
      arrayFactor(positions, currents, { u: Float64Array.of(NaN), v: Float64Array.of(0) }),
    ).toThrow(/numbers/);
  });
});
