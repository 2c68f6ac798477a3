import { checkMask, compareNetworks, cutUnderMask } from '@beambench/analysis';
import { cx, steps } from '@beambench/kernel';
import { describe, expect, it } from 'vitest';

/** A 50 Ω series resonator. Its reflection is below −10 dB where |X| < 100/3 Ω: over a band of 2f₀/3Q. */
function resonator(resonanceHz, q, frequenciesHz, z0Ohm = 50) {
  const values = Array.from(frequenciesHz, (hz) => {
    const reactance = 50 * q * (hz / resonanceHz - resonanceHz / hz);
    return cx.div(cx.of(50 - z0Ohm, reactance), cx.of(50 + z0Ohm, reactance));
  });
  return { ports: 1, frequenciesHz, s: cx.toArray(values), z0Ohm: [z0Ohm] };
}

describe('compareNetworks', () => {
  const sweep = steps(2e9, 3e9, 5e6);
  const model = resonator(2.45e9, 20, steps(1e9, 4e9, 2e6));

  it('finds a shift and a change of bandwidth between the points of other grids', () => {
    const result = compareNetworks(resonator(2.4312e9, 25, sweep), model);
    expect(result.resonanceShiftHz / 1e6).toBeCloseTo(-18.8, 1);
    expect(result.simulated.bandwidthHz / 1e6).toBeCloseTo(4900 / 60, 1);
    expect(result.bandwidthDifferenceHz / 1e6).toBeCloseTo(4862.4 / 75 - 4900 / 60, 0);
    expect(result.samples).toBe(201);
  });

  it('finds no error in the same device on another reference', () => {
    expect(
      compareNetworks(resonator(2.45e9, 20, sweep), resonator(2.45e9, 20, sweep, 75)).vectorErrorDb,
    ).toBeLessThan(-200);
  });

  it('reports a known loss, turn and stray signal, within a band', () => {
    const changed = (change) => ({
      ...model,
      s: cx.toArray(Array.from(model.frequenciesHz, (_, i) => change(cx.at(model.s, i)))),
    });
    expect(
      compareNetworks(
        changed((s) => cx.mul(s, cx.polar(0.5, Math.PI / 6))),
        model,
        { bandHz: [3e9, 3.2e9] },
      ),
    ).toMatchObject({
      levelOffsetDb: expect.closeTo(-6.02, 2),
      rmsErrorDb: expect.closeTo(6.02, 2),
      rmsPhaseErrorDeg: expect.closeTo(30, 6),
      resonanceShiftHz: null,
      samples: 101,
    });
    expect(
      compareNetworks(
        changed((s) => cx.add(s, cx.of(0, 0.01))),
        model,
      ).vectorErrorDb,
    ).toBeCloseTo(-40, 6);
  });

  it('refuses networks with nothing in common', () => {
    expect(() => compareNetworks(resonator(6e9, 20, steps(5e9, 7e9, 1e8)), model)).toThrow(
      'share no frequency',
    );
    expect(() => compareNetworks(model, model, { parameter: 'S21' })).toThrow('they share S11');
  });
});

describe('masks', () => {
  const mask = (...corners) => {
    const column = (i) => Float64Array.from(corners, (corner) => corner[i] ?? NaN);
    return { x: column(0), upperDb: column(1), lowerDb: column(2) };
  };
  const [x, levelsDb] = [Float64Array.of(0, 10, 20, 30), Float64Array.of(0, -10, -20, -12)];

  it.each([
    ['at a sample', mask([10, -5], [30, -15]), { marginDb: -3, x: 30 }],
    ['at a corner between samples', mask([5, -6], [20, -6]), { marginDb: -1, x: 5 }],
    ['on the strict side of a step', mask([0, 1], [10, 1], [10, -8], [30, -8]), { marginDb: 1, x: 0 }],
    ['under a lower limit', mask([0, null, -15], [30, null, -15]), { marginDb: -5, x: 20 }],
  ])('finds the least margin %s', (_, lines, result) =>
    expect(checkMask(lines, x, levelsDb)).toEqual(result),
  );

  it('does not pass what was not measured', () => {
    expect(() => checkMask(mask([0, 5], [60, 5]), x, levelsDb)).toThrow('the measurement runs from 0 to 30');
  });

  it('lays a circle under a mask across its seam, in dB from its peak', () => {
    const thetaDeg = steps(0, 350, 10);
    const levelDb = thetaDeg.map((theta) => (theta === 0 ? 7 : theta === 300 ? -5 : -20));
    const cut = { quantity: 'gain', thetaDeg, phiDeg: thetaDeg.map(() => 0), levelDb };
    const lines = mask([-180, -15], [-20, -15], [-20, 1], [180, 1]);
    const margin = (isAbsolute) => {
      const under = cutUnderMask(cut, lines, isAbsolute);
      return checkMask(lines, under.x, under.levelsDb);
    };
    expect(margin(false)).toEqual({ marginDb: expect.closeTo(-3, 4), x: -60 });
    expect(margin(true)).toEqual({ marginDb: expect.closeTo(-10, 4), x: -60 });
  });
});
