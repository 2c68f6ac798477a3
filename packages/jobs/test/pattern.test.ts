import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pattern, sweep } from '@beambench/jobs';
import { describe, expect, it } from 'vitest';
import { scratchFolder } from '../../procedures/test/benches.js';
import { levelDbAt, UNIFORM_16 } from './uniform-array.js';

describe('pattern at a distance', () => {
  const near = { scanDeg: 10, distanceM: 6 };

  it('gives the lobes and the cut that are seen there', async () => {
    const out = join(scratchFolder(), 'cut.csv');
    const result = await pattern({ array: UNIFORM_16, ...near, anglesDeg: [-30, 0, 17], out });
    const levels = Array.from({ length: 18001 }, (_, i) => levelDbAt(i / 100 - 90, near));
    const peakDb = Math.max(...levels);
    expect(result.peakDeg).toBeCloseTo(levels.indexOf(peakDb) / 100 - 90, 1);
    expect(result.hpbwDeg).toBeCloseTo(levels.filter((db) => db > peakDb - 3.0103).length / 100, 1);

    const [heading, ...rows] = readFileSync(out, 'utf8')
      .trim()
      .split('\n')
      .map((line) => line.split(','));
    expect(rows.map((cells) => cells[heading.indexOf('level_db')] - result.peakDb)).toEqual(
      [-30, 0, 17].map((theta) => expect.closeTo(levelDbAt(theta, near) - peakDb, 2)),
    );
  });

  it("keeps the far field's directivity, gain and maximum scan, and says so", async () => {
    const out = join(scratchFolder(), 'beam.html');
    const input = { array: UNIFORM_16, scanDeg: 10, sllDb: -12 };
    const { directivityDbi, gainDbi, maxScanDeg, sllDb } = await pattern(input);
    const result = await pattern({ ...input, distanceM: '600 cm', out });
    expect(result).toMatchObject({ distanceM: 6, directivityDbi, gainDbi, maxScanDeg });
    expect(result.farFieldSllDb).toBeCloseTo(sllDb, 2);
    expect(result.peakDb - directivityDbi).toBeCloseTo(
      levelDbAt(10, near) - levelDbAt(10, { scanDeg: 10 }),
      1,
    );
    for (const words of [
      'Side-lobe level (far field)',
      'Directivity (far field)',
      '-12 dB (far field)',
      'budget (far field)',
      'Level at 6 m',
    ])
      expect(readFileSync(out, 'utf8')).toContain(words);
  });

  it.each([
    ['25', 'a length with its unit'],
    [0.5, 'inside the array'],
  ])('refuses %o', async (distanceM, message) => {
    await expect(pattern({ array: UNIFORM_16, distanceM })).rejects.toThrow(message);
  });
});

it('counts elements and channels, and names the taper that it assumes', async () => {
  const { taper: _, ...untapered } = UNIFORM_16;
  const grid = { ...untapered, feed: { kind: 'grid', order: [4], orderY: [4] } };
  expect(await pattern({ array: grid, sllDb: -40 })).toMatchObject({
    elements: 16,
    channels: 1,
    taper: expect.stringContaining('the default'),
  });
  const columns = { ...UNIFORM_16, column: { patches: 4, spacing: 0.6 } };
  expect(await pattern({ array: columns })).toMatchObject({ elements: 16, channels: 16, taper: 'uniform' });
});

describe('a figure that cannot be known', () => {
  it('is null for directivity and gain from embedded patterns that are single cuts', async () => {
    const files = Array.from({ length: 16 }, (_, n) => {
      const phaseDeg = (theta) => 180 * (n - 7.5) * Math.sin((theta * Math.PI) / 180);
      const rows = Array.from(
        { length: 181 },
        (_, i) => `${i - 90},${-(((i - 90) / 30) ** 2)},${phaseDeg(i - 90)}`,
      );
      return { name: `${n}.csv`, text: `theta_deg,level_db,phase_deg\n${rows.join('\n')}` };
    });
    const text = JSON.stringify({ ...UNIFORM_16, element: { files: files.map(({ name }) => name) } });
    const array = { name: 'a.json', text, files };
    const result = await pattern({ array, distanceM: 6 });
    expect([result.directivityDbi, result.gainDbi]).toEqual([null, undefined]);
    expect(await sweep({ arrays: array, scansDeg: 0, metrics: ['directivity', 'gain'] })).toMatchObject({
      curves: [{ points: [{ directivityDbi: null, gainDbi: null }] }],
      warnings: [expect.stringContaining('no directivity or gain')],
    });
  });

  it.each([
    { kind: 'grouped', order: [1, 1] },
    { kind: 'grid', order: [1, 1] },
  ])('is null for the side lobes of a $kind array that has none', async (feed) => {
    const array = { ...UNIFORM_16, feed };
    expect((await pattern({ array, sllDb: -100 })).sllDb).toBeNull();
    const { curves } = await sweep({ arrays: [array], scansDeg: [0], metrics: 'sll,cone-sll' });
    expect(curves[0].points[0]).toMatchObject({ sllDb: null, coneSllDb: null });
  });
});

it('sweeps sizes that are given as lists', async () => {
  const { curves } = await sweep({ sizes: [[2, 3], '1-2'], shifters: [4] });
  expect(curves.map(({ name }) => name)).toEqual(['4 of 2, 3', '4 of 1, 2']);
});
