import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { EXAMPLE, run, runJson, scratchFolder } from './cli.js';

const words = (line) => line.split(' ');
const read = (cwd, name) => readFileSync(join(cwd, name), 'utf8');

it('searches every mix of sizes, and says that the answer is proven and what it costs', async () => {
  const { code, json } = await runJson(
    scratchFolder(),
    ...words('search --elements 30 --shifters 12 --sizes 1-4 --seconds 600 --seed 2'),
  );
  expect(code).toBe(0);
  expect(json).toMatchObject({
    order: [3, 3, 2, 3, 2, 2, 2, 2, 2, 2, 3, 4],
    maxScanDeg: 13.7,
    orders: 1_703_636,
    exact: true,
    searchMs: expect.any(Number),
    // From NumPy, on a 0.01° grid.
    price: { peakDeg: expect.closeTo(13.54, 1), directivityDbi: expect.closeTo(19.64, 2) },
  });
});

it('turns to the heuristic when the time is too short for an exact answer, and says so', async () => {
  const { code, stdout } = await run(
    scratchFolder(),
    ...words('search --elements 96 --shifters 32 --seconds 0.2'),
  );
  expect(code).toBe(0);
  expect(stdout).toMatch(/not proven best\. --seed 1 --moves \d+ repeats it/);
});

it('stops at its time limit, and resumes from its checkpoint', async () => {
  const cwd = scratchFolder();
  const search = words('search --groups 2:7,3:7,4:7 --threads 1 --checkpoint state.json');
  const first = await runJson(cwd, ...search, '--seconds', '0.001');
  expect(first.json.exact).toBe(false);
  expect(JSON.parse(read(cwd, 'state.json'))).toMatchObject({
    version: 1,
    ordersDone: first.json.ordersDone,
  });
  expect((await runJson(cwd, ...search)).json).toMatchObject({
    exact: true,
    maxScanDeg: 13.4,
    ordersDone: 399_072_960,
  });
});

it('saves spacings that pattern reads back to the same scan', async () => {
  const cwd = scratchFolder();
  const { json } = await runJson(
    cwd,
    ...words('search --groups 2:6,3:6 --spacings 0.45-0.7 --moves 40 --out array.yaml'),
  );
  expect(json.maxScanDeg).toBeGreaterThan(12.2);
  expect((await runJson(cwd, 'pattern', 'array.yaml', '--scan', '0')).json.maxScanDeg).toBe(json.maxScanDeg);
});

it('synthesises for a calibrated board, and measures what it promised', async () => {
  const cwd = scratchFolder();
  const bench = [EXAMPLE, '--bench', 'virtual:array'];
  expect((await run(cwd, 'calibrate', ...bench, '--out', 'board.json')).code).toBe(0);
  const made = await runJson(
    cwd,
    'synthesize',
    ...bench,
    ...words('--calibration board.json --scan 0,13.5 --out beams.json'),
  );
  expect(made.code).toBe(0);

  const table = words('--table beams.json --scan 13.5');
  const steered = await runJson(cwd, 'steer', ...bench, ...table);
  expect(steered.json.channels.map(({ phaseCode }) => phaseCode)).toEqual(
    JSON.parse(read(cwd, 'beams.json')).beams[1].phaseCodes,
  );
  expect(steered.json.sllDb).toBeCloseTo(made.json.beams[1].sllDb, 3);

  // Plain steering gives only −14 dB at this scan, even on a perfect board.
  const { json } = await runJson(cwd, 'measure', ...bench, ...table);
  expect(json.cuts[0].measured.sllDb).toBeLessThan(-15);
});

it('tiles, saves the array, and draws it', async () => {
  const cwd = scratchFolder();
  const { code, json } = await runJson(
    cwd,
    ...words('tile --size 12x10 --scan 12.2 --sll -15 --moves 1500 --out tiles.json --plot tiles.svg'),
  );
  expect([code, json.map.length, json.map[0].length, new Set(json.map.flat()).size]).toEqual([
    0,
    10,
    12,
    json.shifters,
  ]);
  expect(json.sllDb).toBeLessThanOrEqual(-15);
  expect(json.scanLossDb).toBeLessThanOrEqual(3.2);
  expect(JSON.parse(read(cwd, 'tiles.json')).feed.map).toEqual(json.map);
  expect(read(cwd, 'tiles.svg')).toContain(`${json.shifters} tiles`);
});

it('sets three kinds of feed side by side, and saves each', async () => {
  const cwd = scratchFolder();
  const { code, stdout } = await run(
    cwd,
    ...words('fewest --beamwidth 10 --scan 10 --edge 0.25 --moves 2000 --out-dir feeds'),
  );
  expect(code).toBe(0);
  expect(stdout).toMatch(/τ 0\.\d+, α [\d.]+/);
  for (const family of ['uniform', 'random', 'interwoven'])
    expect(existsSync(join(cwd, 'feeds', `${family}.yaml`))).toBe(true);
});

it('gives no level for a design without side lobes', async () => {
  // Three antennas weighted 1:2:1, half a wavelength apart, have their only nulls at the horizon.
  const line = 'fewest --beamwidth 45 --scan 0 --sll -60 --edge 0 --sizes 1 --moves 20';
  const { json } = await runJson(scratchFolder(), ...words(line));
  expect(json.designs.find(({ family }) => family === 'uniform')).toMatchObject({ elements: 3, sllDb: null });
});

it('says when a design meets its limits without turning its beam to the scan', async () => {
  const at = (line) => run(scratchFolder(), ...words(line));
  const [small, usual] = await Promise.all([
    at('tile --size 4x4 --scan 14 --sll -11'),
    at('search --groups 2:6,3:6'),
  ]);
  expect(small.stdout).toMatch(/steered to 14°, the beam peaks at only \d\.\d°/);
  expect(usual.stdout).not.toMatch(/peaks at only/);
});

it.each([
  ['search --elements 30 --shifters 5', 'no 5 groups of 1 or 2 or 3 or 4 add up to 30'],
  ['search --groups 30:1 --sll -13', 'one phase shifter cannot steer'],
  ['fewest --beamwidth 4 --scan 10 --spacings 0.7-0.5', 'from the least to the most'],
  ['search --groups 2:6 --phase-only', '--phase-only needs --weights'],
  ['search --groups 2:6,3:6 --spacings 0.55-0.7', 'both sides of the mean spacing'],
  ['search --groups 2:6 --queue example', 'such as redis://host:6379'],
  ['fewest --beamwidth 4 --scan 10 --yield 90', '--yield goes with'],
])('refuses %s', async (line, message) => {
  const { code, json } = await runJson(scratchFolder(), ...words(line));
  expect([code, json.error]).toEqual([2, expect.stringContaining(message)]);
});
