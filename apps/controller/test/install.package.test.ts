import { execFileSync } from 'node:child_process';
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, it } from 'vitest';
import { ROOT, scratchFolder } from './cli.js';

const PROGRAM = `
import { readArray, searchOrders } from 'beambench';
import { buildArray, InputError, type PhasedArray } from 'beambench/kernel';
import { startSearchPool } from 'beambench/kernel/threads';

const pool = await startSearchPool(1);
const { best } = await searchOrders({ groups: [{ size: 2, count: 6 }, { size: 3, count: 6 }] }, { pool });
await pool.close();
// @ts-expect-error The types must be real, and not any.
const wrong: string = best[0].maxScanDeg;
try {
  const array: PhasedArray = buildArray(readArray({ name: 'empty', content: '' }));
} catch (error) {
  console.log(wrong, error instanceof InputError);
}`;

/** Kills the installed command in a ramp, and waits for its watchdog. */
const KILLED = `
import { spawn } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { serveDevice, virtualDp832 } from 'beambench/virtual-bench';

const { device, volts } = virtualDp832();
const { address, close } = await serveDevice(device);
const channels = [{ name: 'low', output: 1, maxVolts: 15, slewVoltsPerSecond: 1 }];
writeFileSync('bench.yaml', JSON.stringify({ version: 1, bias: { driver: 'rigol-dp832', address, channels } }));
const signal = AbortSignal.timeout(60_000);
const job = spawn('node_modules/.bin/beambench', ['bias', '--bench', 'bench.yaml', 'low=15']);
while (volts()[0] < 0.5) await setTimeout(5, undefined, { signal });
job.kill('SIGKILL');
while (volts()[0] > 0) await setTimeout(5, undefined, { signal });
console.log('safe');
await close();`;

const sh = (cwd, program, ...args) =>
  execFileSync(program, args, { cwd, encoding: 'utf8', stdio: ['ignore', 'pipe', 'pipe'] });

it.each([
  [
    'the packed tarball',
    (cwd) => join(cwd, sh(ROOT, 'npm', 'pack', '--silent', '--pack-destination', cwd).trim()),
  ],
  ['a git URL', () => `git+${pathToFileURL(ROOT).href.replace(/\/$/, '')}`],
])('installs from %s, with the command, the Python client and the typed library', (_, source) => {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, 'package.json'), '{ "type": "module" }');
  sh(cwd, 'npm', 'install', '--no-audit', '--no-fund', source(cwd));

  const beambench = (...args) => sh(cwd, join(cwd, 'node_modules/.bin/beambench'), ...args);
  expect(existsSync(JSON.parse(beambench('demo', '--json')).report)).toBe(true);
  beambench('pattern', 'node_modules/beambench/examples/random-30.yaml', '--out', 'cut.png');
  expect(existsSync(join(cwd, 'cut.png'))).toBe(true);

  writeFileSync(join(cwd, 'killed.js'), KILLED);
  expect(sh(cwd, 'env', `HOME=${cwd}`, process.execPath, 'killed.js')).toBe('safe\n');

  const script =
    'import beambench\nwith beambench.serve() as lab: print(lab.search(groups="2:6,3:6")["maxScanDeg"])';
  expect(sh(join(cwd, 'node_modules/beambench/clients/python'), 'python3', '-c', script)).toBe('12.2\n');

  writeFileSync(join(cwd, 'program.ts'), PROGRAM);
  const types = ['--typeRoots', `${ROOT}node_modules/@types`, '--types', 'node'];
  sh(
    cwd,
    `${ROOT}node_modules/.bin/tsc`,
    '--strict',
    '--module',
    'nodenext',
    '--target',
    'es2023',
    ...types,
    'program.ts',
  );
  expect(sh(cwd, process.execPath, 'program.js')).toBe('12.2 true\n');
});
