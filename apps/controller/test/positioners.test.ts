import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { serveDevice, virtualGrbl } from '@beambench/virtual-bench';
import { expect, it, onTestFinished } from 'vitest';
import { run, runJson, scratchFolder } from './cli.js';

const BENCH = ['--bench', 'bench.yaml'];

function folderWith(roles) {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, 'bench.yaml'), JSON.stringify({ version: 1, ...roles }));
  return cwd;
}

it.each([
  [{ driver: 'rotctld', broadsideDeg: -170 }, ['+P -202.00 0.00\n', '+P -200.00 0.00\n']],
  [
    { driver: 'emcenter', slot: 7, axis: 'B', broadsideDeg: 300, minDeg: 200, maxDeg: 360 },
    ['7BSKP 268\n', '7BSKP 270\n'],
  ],
  [
    { driver: 'grbl', zero: 'home', axis: 'Z', minDeg: -90, maxDeg: 90 },
    ['G21 G90 G0 Z-32\n', 'G21 G90 G0 Z-30\n'],
  ],
])('rehearses the first approach of %j', async (keys, moves) => {
  const cwd = folderWith({
    vna: { driver: 'keysight-ena', address: 'tcp://127.0.0.1:1', start: '1 GHz', stop: '2 GHz', points: 3 },
    positioner: { ...keys, address: 'tcp://127.0.0.1:2', backlashDeg: 2 },
  });
  const cut = ['--frequency', '1GHz', '--angles', '-30:30:30'];
  const { json } = await runJson(cwd, 'measure', ...BENCH, ...cut, '--dry-run');
  expect(json.steps.map(({ text }) => text).filter((text) => moves.includes(text))).toEqual(moves);
});

it('tells in doctor of a GRBL that $22=1 has locked, and still makes it safe', async () => {
  const { address, close } = await serveDevice(virtualGrbl(100, -20).device);
  onTestFinished(close);
  const cwd = folderWith({ positioner: { driver: 'grbl', address, minDeg: -90, maxDeg: 90 } });
  expect((await run(cwd, 'doctor', ...BENCH)).stdout).toContain('$22=1');
  expect((await run(cwd, 'safe', ...BENCH)).code).toBe(0);
});
