import { compareCuts, cutMetrics } from '@beambench/analysis';
import { amplitudeToDb, degrees, radians, seededRandom, steps } from '@beambench/kernel';
import { describe, expect, it } from 'vitest';

function cut(thetaDeg, field) {
  return {
    quantity: 'level',
    thetaDeg,
    phiDeg: thetaDeg.map(() => 0),
    levelDb: thetaDeg.map((theta) => amplitudeToDb(Math.abs(field(theta)))),
  };
}

/** A uniform aperture of ten wavelengths. */
function sinc(thetaDeg) {
  const x = 10 * Math.PI * Math.sin(radians(thetaDeg));
  return x === 0 ? 1 : Math.sin(x) / x;
}
const cardioid = (thetaDeg) => 0.6 + 0.4 * Math.cos(radians(thetaDeg));

describe('cutMetrics', () => {
  it('finds the closed forms of a uniform aperture between coarse samples', () => {
    const { peakDeg, hpbwDeg, sllDb } = cutMetrics(cut(steps(-60, 60, 1), (theta) => sinc(theta - 0.4)));
    expect(peakDeg).toBeCloseTo(0.4, 1);
    expect(hpbwDeg).toBeCloseTo(2 * degrees(Math.asin(0.0443)), 1);
    expect(sllDb).toBeCloseTo(-13.26, 1);
  });

  it('does not take ripple on the main lobe for a side lobe', () => {
    const { normal } = seededRandom(1);
    const { sllDb } = cutMetrics(cut(steps(-30, 30, 0.05), (theta) => sinc(theta) + 0.002 * normal()));
    expect(Math.abs(sllDb + 13.26)).toBeLessThan(0.3);
  });

  it('follows a main lobe across the seam of a circle', () => {
    const { hpbwDeg, sllDb } = cutMetrics(cut(steps(0, 360, 5), cardioid));
    expect(hpbwDeg).toBeCloseTo(2 * degrees(Math.acos((Math.SQRT1_2 - 0.6) / 0.4)), 2);
    expect(sllDb).toBeNull();
  });

  it('takes the lobe that it is aimed at, under a higher one', () => {
    const twoBeams = cut(
      steps(-90, 90, 0.5),
      (theta) => Math.exp(-(((theta - 40) / 3) ** 2)) + 2 * Math.exp(-(((theta + 20) / 3) ** 2)),
    );
    expect(cutMetrics(twoBeams, 39)).toMatchObject({
      peakDeg: expect.closeTo(40, 2),
      sllDb: expect.closeTo(6.02, 2),
    });
  });
});

describe('compareCuts', () => {
  it.each([
    [1, 0.1],
    [0.1, 1],
  ])('recovers hidden offsets, measured every %d° and simulated every %d°', (measuredStep, simulatedStep) => {
    const result = compareCuts(
      cut(steps(-60, 60, measuredStep), (theta) => 0.01 * sinc(theta - 7.37)),
      cut(steps(-90, 90, simulatedStep), sinc),
    );
    expect(result.pointingOffsetDeg).toBeCloseTo(7.37, 2);
    expect(result.levelOffsetDb).toBeCloseTo(-40, 1);
    expect(result.rmsErrorDb).toBeLessThan(0.25);
  });

  it('aligns full circles whose seams differ', () => {
    const result = compareCuts(
      cut(steps(0, 360, 10), (theta) => cardioid(theta + 123)),
      cut(steps(-180, 179, 1), cardioid),
    );
    expect(result).toMatchObject({ pointingOffsetDeg: expect.closeTo(-123, 2), samples: 36 });
  });

  it('takes an arc through the seam for one arc', () => {
    const arc = Float64Array.from([...steps(0, 40, 1), ...steps(320, 359, 1)]);
    const result = compareCuts(
      cut(arc, (theta) => sinc(theta + 1)),
      cut(steps(-90, 90, 0.1), sinc),
    );
    expect(result).toMatchObject({
      pointingOffsetDeg: expect.closeTo(-1, 2),
      measured: { sllDb: expect.closeTo(-13.26, 1) },
    });
  });

  it('does not turn a symmetric pattern round', () => {
    const dipole = (tilt) => (theta) =>
      Math.cos(radians(theta)) * (1 + tilt * Math.cos(radians(theta))) +
      0.02 * Math.sin(radians(5 * theta)) * Math.sign(tilt);
    expect(
      Math.abs(
        compareCuts(cut(steps(0, 355, 5), dipole(-0.001)), cut(steps(0, 359, 1), dipole(0.001)))
          .pointingOffsetDeg,
      ),
    ).toBeLessThan(5);
  });

  it('reports a known ripple as the stray signal that it is', () => {
    const rippled = cut(
      steps(0, 359, 1),
      (theta) => cardioid(theta) + 0.01 * Math.SQRT2 * Math.cos(radians(30 * theta)),
    );
    expect(compareCuts(rippled, cut(steps(0, 359, 1), cardioid)).straySignalDb).toBeCloseTo(-40, 1);
  });

  it('refuses too few angles, and more than one cut', () => {
    const good = cut(steps(-90, 90, 1), sinc);
    expect(() => compareCuts(cut(steps(0, 2, 1), sinc), good)).toThrow('needs at least 4');
    expect(() => compareCuts({ ...good, phiDeg: good.thetaDeg }, good)).toThrow('more than one φ');
  });
});
