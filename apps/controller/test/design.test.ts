import { copyFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, vi } from 'vitest';
import { EXAMPLE, run, runJson, scratchFolder, start } from './cli.js';

it('searches, saves the design, and simulates it', async () => {
  const cwd = scratchFolder();
  const search = await runJson(
    cwd,
    'search',
    '--groups',
    '2:6,3:6',
    '--out',
    'best.yaml',
    '--histogram',
    'all.svg',
  );
  expect(search).toMatchObject({
    code: 0,
    json: {
      order: [3, 2, 2, 3, 2, 2, 2, 2, 3, 3, 3, 3],
      maxScanDeg: 12.2,
      orders: 924,
      exact: true,
      searchMs: expect.any(Number),
    },
  });
  expect(readFileSync(join(cwd, 'all.svg'), 'utf8')).toContain('Maximum scan');

  const { json } = await runJson(cwd, 'pattern', 'best.yaml', '--scan', '12', '--out', 'cut.csv');
  expect(json).toMatchObject({
    peakDeg: expect.closeTo(11.86, 2),
    sllDb: expect.closeTo(-15.19, 2),
    maxScanDeg: 12.2,
  });
  expect(readFileSync(join(cwd, 'cut.csv'), 'utf8')).toMatch(
    /^theta_deg,level_db,phase_deg,frequency_hz\n-90,/,
  );

  const compared = await runJson(
    cwd,
    'compare',
    'cut.csv',
    'best.yaml',
    '--scan',
    '12',
    '--out',
    'overlay.html',
  );
  expect(compared.json).toMatchObject({
    levelOffsetDb: expect.closeTo(0, 4),
    pointingOffsetDeg: expect.closeTo(0, 4),
    rmsErrorDb: expect.closeTo(0, 4),
  });
});

it('says plainly that no order meets a limit, with exit code 1', async () => {
  const { code, stdout } = await run(scratchFolder(), 'search', '--groups', '2:3,3:3', '--sll', '-40');
  expect(code).toBe(1);
  expect(stdout).toMatch(/No order meets -40 dB, even at broadside. The best level found is -2\d\.\d\d dB/);
});

it('shows progress on a long search, and keeps the best so far on Ctrl-C', async () => {
  const cwd = scratchFolder();
  const { child, output, ended } = start(
    cwd,
    'search',
    '--groups',
    '2:11,3:11,4:11',
    '--threads',
    '2',
    '--out',
    'best.json',
    '--json',
  );
  await vi.waitUntil(() => output.stderr.includes('Searching'), 60_000);
  child.kill('SIGINT');
  const { code, stdout } = await ended;
  const { exact, order } = JSON.parse(stdout);
  expect([code, exact, order.length]).toEqual([130, false, 33]);
  expect(JSON.parse(readFileSync(join(cwd, 'best.json'), 'utf8')).feed.order).toEqual(order);
});

it.each([
  [['serch'], 'Did you mean search?'],
  [['search', '--groups', '2x6'], 'SIZE:COUNT'],
  [['search', '--groups', '2:6', '--spacing', '19mm'], 'needs --frequency'],
  [['search', '--groups', '2:6', '--sll', '15'], 'below 0 dB'],
  [['pattern', 'absent.yaml'], 'cannot read absent.yaml: there is no such file'],
  [['pattern', 'array.csv', '--scan', '91'], 'from -90 to 90'],
  [['pattern', 'array.csv', '--out', 'cut.xlsx'], '.csv, .svg, .png'],
  [['pattern', 'array.csv', '--out', './array.csv'], 'is an input'],
])('refuses %j with exit code 2, one JSON object and no stack trace', async (args, message) => {
  const cwd = scratchFolder();
  copyFileSync(EXAMPLE, join(cwd, 'array.csv'));
  const { code, json, stderr } = await runJson(cwd, ...args);
  expect([code, json.error]).toEqual([2, expect.stringContaining(message)]);
  expect(stderr).toBe(`beambench: ${json.error}\n`);
});
