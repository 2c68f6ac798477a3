import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readArray } from '@beambench/formats';
import { buildArray, maximumScanDeg } from '@beambench/kernel';
import { expect, it } from 'vitest';
import { EXAMPLE, ROOT, run, runJson, scratchFolder } from './cli.js';

const example = (name) => `${ROOT}examples/${name}.yaml`;
const designOf = (name) => readArray({ name, content: readFileSync(example(name)) });

it("ships the thesis's arrays, which scan as checked", () => {
  for (const file of readdirSync(`${ROOT}examples`).filter((name) => name.endsWith('.yaml')))
    designOf(file.slice(0, -5));
  const scans = {
    'random-30-built': 12.2,
    'random-36': 10.9,
    'random-45': 12.1,
    'uniform-12x3': 5.6,
    'uniform-12x2': 6.4,
    'uniform-15x2': 10.3,
    'uniform-10x3': 5.5,
  };
  for (const name in scans) expect(maximumScanDeg(buildArray(designOf(name)), -15), name).toBe(scans[name]);
});

it('gives a budget to gain, and a grid of θ and φ', async () => {
  const cwd = scratchFolder();
  const grid = ['--angles', '0:90:45', '--phis', '0:270:90', '--out', 'grid.csv'];
  const { json } = await runJson(cwd, 'pattern', example('interwoven-1-4-built'), ...grid);
  expect(json.directivityDbi - json.gainDbi).toBeCloseTo(16.2, 6);
  const lines = readFileSync(join(cwd, 'grid.csv'), 'utf8').trim().split('\n');
  expect(lines).toHaveLength(13);
  expect(Number(lines[1].split(',')[lines[0].split(',').indexOf('level_db')])).toBeCloseTo(
    json.directivityDbi,
    2,
  );
});

it('sweeps several arrays against scan, and squints against frequency', async () => {
  const cwd = scratchFolder();
  const scan = await runJson(
    cwd,
    'sweep',
    EXAMPLE,
    example('uniform-10x3'),
    '--scan',
    '0:12:6',
    '--out',
    'sll.svg',
  );
  expect(scan.json.curves[0].points.map(({ sllDb }) => sllDb)).toEqual(
    [-21.26, -20.25, -15.19].map((db) => expect.closeTo(db, 1.8)),
  );
  expect(readFileSync(join(cwd, 'sll.svg'), 'utf8')).toContain('uniform-10x3');

  const peakAt8_7 = async (steering) => {
    const args = [
      '--scan',
      '6',
      '--frequency',
      '7.9GHz:8.7GHz:400MHz',
      '--metric',
      'peak',
      '--steering',
      steering,
    ];
    return (await runJson(cwd, 'sweep', EXAMPLE, ...args)).json.curves[0].points[2].peakDeg;
  };
  expect((await peakAt8_7('phase')) / (await peakAt8_7('time-delay'))).toBeCloseTo(7.9 / 8.7, 2);
});

it("gives an interwoven network's band, and its maximum scan", async () => {
  const args = ['--scan', '9,11', '--metric', 'band,max-scan', '--steering', 'time-delay'];
  const { json } = await runJson(scratchFolder(), 'sweep', example('interwoven-1-4'), ...args);
  // The checked side lobes are −15.64 dB at 9° and −14.58 dB at 11°.
  const [within, beyond] = json.curves[0].points;
  expect([within.bandPercent > 5, beyond.bandPercent]).toEqual([true, null]);
  expect(Math.abs(within.maxScanDeg - 10)).toBeLessThan(1);
});

it('fails a yield that is not met, and writes a build sheet', async () => {
  const cwd = scratchFolder();
  const trials = await runJson(cwd, 'tolerance', EXAMPLE, '--scan', '14', '--trials', '30', '--yield', '95%');
  expect(trials).toMatchObject({ code: 1, json: { nominalSllDb: expect.closeTo(-13.57, 2) } });

  await run(cwd, 'sheet', EXAMPLE, '--scan', '30', '--permittivity', '4', '--out', 'sheet.csv');
  const lastMm = Number(readFileSync(join(cwd, 'sheet.csv'), 'utf8').trim().split(',').at(-1));
  expect(lastMm).toBeCloseTo((13.5 * (299.792458 / 7.9) * 0.5) / 2, 5);
});

it('opens the files that an array names from its own folder, and never writes over them', async () => {
  const cwd = scratchFolder();
  mkdirSync(join(cwd, 'lab'));
  const rows = Array.from(
    { length: 179 },
    (_, i) => `${i - 89},${20 * Math.log10(Math.cos(((i - 89) * Math.PI) / 180))}`,
  );
  writeFileSync(join(cwd, 'lab/patch.csv'), `theta_deg,level_db\n${rows.join('\n')}`);
  writeFileSync(join(cwd, 'lab/a.yaml'), readFileSync(EXAMPLE, 'utf8').replace('cos: 1', 'file: patch.csv'));
  expect((await runJson(cwd, 'pattern', 'lab/a.yaml', '--scan', '12')).json.sllDb).toBeCloseTo(-15.19, 2);
  const noisy = rows.map((row, i) => `${i - 89},${Number(row.split(',')[1]) + (i % 2)}`);
  writeFileSync(join(cwd, 'lab/patch.csv'), `theta_deg,level_db\n${noisy.join('\n')}`);
  expect((await run(cwd, 'pattern', 'lab/a.yaml')).stderr).toContain('smoothing');
  expect(await run(cwd, 'pattern', 'lab/a.yaml', '--out', 'lab/patch.csv')).toMatchObject({ code: 2 });
});

it('reproduces the thesis, and says why wherever it differs', { timeout: 300_000 }, async () => {
  const cwd = scratchFolder();
  const { code, json } = await runJson(cwd, 'reproduce');
  const row = (words) => json.rows.find(({ claim }) => claim.includes(words));
  expect(code).toBe(0);
  expect(row('best order of 2:6,3:6')).toMatchObject({ thesis: 12.3, computed: 12.2, agrees: true });
  expect(row('reach 11.3°')).toMatchObject({ computed: 4.7, agrees: true });
  expect(row('Side lobes at 14°')).toMatchObject({ computed: -13.57, agrees: false });
  expect(row('Loss at 10°')).toMatchObject({ computed: 1.07, agrees: false });
  expect(json.rows.filter(({ agrees, why }) => !agrees && !why)).toEqual([]);
  expect(readFileSync(join(cwd, json.report), 'utf8')).toContain('Fig. 3.18');
});
