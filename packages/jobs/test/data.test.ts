import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { compareCuts, compareSpheres } from '@beambench/analysis';
import { compare, convert, inspect, pattern, search } from '@beambench/jobs';
import { describe, expect, it } from 'vitest';
import { scratchFolder } from '../../procedures/test/benches.js';
import { COS_CUT, cutOf, levelDbAt, UNIFORM_16 } from './uniform-array.js';

const lobeDb = (theta) => Math.max(-25, -12 * (theta / 20) ** 2);
const model = cutOf(lobeDb);

it('converts an upload, and inspects what that wrote', async () => {
  const file = { name: 'load.s1p', text: '# GHz S RI R 75\n1 0 0\n2 0 0' };
  const converted = await convert({ file, z0Ohm: 50, out: join(scratchFolder(), 'load.s1p') });
  expect(await inspect({ file: converted })).toMatchObject({
    kind: 'network',
    z0Ohm: [50],
    firstS: [[expect.closeTo((75 - 50) / (75 + 50), 9), 0]],
  });
});

describe("compare's SIMULATED", () => {
  const measured = cutOf((theta) => levelDbAt(theta, { scanDeg: 10 }));
  const naming = JSON.stringify({ ...UNIFORM_16, element: { file: 'patch.csv' } });

  it.each([
    ['an object', UNIFORM_16],
    ['an upload with the file that it names', { name: 'a.json', text: naming, files: [COS_CUT] }],
  ])('may be an ARRAY as %s', async (_, simulated) => {
    const { rmsErrorDb, pointingOffsetDeg } = await compare({ measured, simulated, scanDeg: 10 });
    expect([rmsErrorDb, pointingOffsetDeg]).toEqual([expect.closeTo(0, 1), expect.closeTo(0, 1)]);
  });

  it("may be a search's result", async () => {
    const best = await search({ groups: '2:2,3:2' });
    const out = join(scratchFolder(), 'cut.csv');
    const { sllDb } = await pattern({ array: best, scanDeg: 5, out });
    const { simulated } = await compare({ measured: out, simulated: best, scanDeg: 5 });
    expect(simulated.sllDb).toBeCloseTo(sllDb, 1);
  });

  it('is simulated at the distance of the range', async () => {
    const near = { measured: cutOf((theta) => levelDbAt(theta, { scanDeg: 10, distanceM: 6 })), scanDeg: 10 };
    expect((await compare({ ...near, simulated: UNIFORM_16 })).rmsErrorDb).toBeGreaterThan(2);
    expect(await compare({ ...near, simulated: UNIFORM_16, distanceM: '6m' })).toMatchObject({
      distanceM: 6,
      rmsErrorDb: expect.closeTo(0, 1),
    });
    await expect(compare({ ...near, simulated: model, distanceM: 6 })).rejects.toThrow(
      '--distance does not apply to a simulated file',
    );
  });

  it('notes a range that hides the highest side lobes in the main one', async () => {
    const simulated = 'examples/random-30.yaml';
    const measured = join(scratchFolder(), 'cut.csv');
    await pattern({ array: simulated, distanceM: 7.5, out: measured });
    const notesAt = async (distanceM) =>
      (await compare({ measured, simulated, scanDeg: 0, distanceM })).notes.join();
    expect(await notesAt(7.5)).toContain('reads too low; in the far field it is -21.');
    expect(await notesAt(100)).not.toContain('reads too low');
  });
});

describe("compare's figure", () => {
  const drawn = async (input) => {
    const out = join(scratchFolder(), 'figure.svg');
    return { result: await compare({ ...input, out }), svg: readFileSync(out, 'utf8') };
  };

  it.each(['db', 'polar'])('states each shift in the %s plot', async (plot) => {
    const { svg } = await drawn({
      measured: cutOf((theta) => lobeDb(theta - 4) - 40),
      simulated: model,
      plot,
    });
    expect(svg).toContain('Measured, shifted -4.00° and +40.00 dB');
  });

  it('leaves the shifts out when asked to, with the same scores', async () => {
    const input = { measured: cutOf((theta) => lobeDb(theta - 4) + 20), simulated: model };
    const [shifted, unshifted] = [await drawn(input), await drawn({ ...input, unshifted: true })];
    expect(unshifted.result).toEqual(shifted.result);
    expect(unshifted.svg).toContain('Measured, not shifted');
    // The level axis reaches the measurement's own peak.
    expect([shifted, unshifted].map(({ svg }) => svg.includes('>20</text>'))).toEqual([false, true]);
  });
});

it.each([
  ['cuts', compareCuts, [0], -88],
  ['spheres', compareSpheres, Array.from({ length: 36 }, (_, i) => 10 * i), 0],
])('keeps a pointing error of 4° in the curves of unshifted %s', (_, comparer, phisDeg, firstDeg) => {
  const thetasDeg = Array.from({ length: (90 - firstDeg) / 2 }, (_, i) => firstDeg + 2 * i);
  const directions = phisDeg.flatMap((phi) => thetasDeg.map((theta) => [theta, phi]));
  function beamAt(aimDeg, peakDb) {
    const levelDb = ([theta, phi]) => {
      const [t, p, aim] = [theta, phi, aimDeg].map((angle) => (angle * Math.PI) / 180);
      const cosine = Math.sin(t) * Math.cos(p) * Math.sin(aim) + Math.cos(t) * Math.cos(aim);
      return peakDb + lobeDb((Math.acos(Math.min(1, cosine)) * 180) / Math.PI);
    };
    const [thetaDeg, phiDeg] = [0, 1].map((i) => Float64Array.from(directions, (angles) => angles[i]));
    return { quantity: 'level', thetaDeg, phiDeg, levelDb: Float64Array.from(directions, levelDb) };
  }
  const { overlay } = comparer(beamAt(24, -40), beamAt(20, 0), { isUnshifted: true });
  const { anglesDeg, levelsDb } = overlay.measured;
  const peakDb = Math.max(...levelsDb);
  expect([anglesDeg[levelsDb.indexOf(peakDb)], peakDb]).toEqual([
    expect.closeTo(24, 0),
    expect.closeTo(-40, 1),
  ]);
});

it('says on the page what to change when a measurement looks reversed', async () => {
  const out = join(scratchFolder(), 'report.html');
  const [measured, simulated] = [30, -30].map((by) => cutOf((theta) => lobeDb(theta + by)));
  const { notes } = await compare({ measured, simulated, out });
  for (const text of [notes[0], readFileSync(out, 'utf8')])
    expect(text).toMatch(/sign of the board.{1,5}s stepDeg in the BENCH file.*give --reverse-angle/);
});

it('gives a limit that is missed as a result, and not as an error', async () => {
  const measured = cutOf((theta) => lobeDb(theta - 4));
  const mask = { name: 'mask.csv', text: 'theta_deg,upper_db\n-90,-24\n-40,-24\n' };
  expect(await compare({ measured, simulated: model, maxPointingDeg: 1, mask })).toMatchObject({
    unmet: true,
    limits: [
      { name: 'max-pointing', passed: false },
      { name: 'mask', passed: true },
    ],
  });
});
