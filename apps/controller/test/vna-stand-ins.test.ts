import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { runJson, scratchFolder } from './cli.js';

const MILLIMETRE = 'start: 76 GHz, stop: 81 GHz, points: 20001, ifBandwidth: 1 MHz, powerDbm: 13';
const SMALL = 'start: 1 GHz, stop: 2 GHz';

it.each([
  ['keysight-ena', 'start: 5 Hz, stop: 100 kHz, ifBandwidth: 1 Hz, powerDbm: -80', '50kHz'],
  ...['keysight-pna', 'rohde-schwarz', 'copper-mountain'].map((driver) => [driver, MILLIMETRE, '77GHz']),
  ['librevna', 'start: 7 GHz, stop: 8 GHz, powerDbm: 0', '7.5GHz'],
  ...['nanovna', 'nanovna-v2', 'litevna'].map((driver) => [driver, SMALL, '1.5GHz']),
])('has a stand-in for a %s with %s', async (driver, keys, frequency) => {
  const cwd = scratchFolder();
  writeFileSync(
    join(cwd, 'bench.yaml'),
    `version: 1
vna: { driver: ${driver}, address: "serial://./no-such-port", timeout: 60 s, ${keys} }
positioner: { driver: rotctld, address: "tcp://127.0.0.1:1", timeout: 60 s }
`,
  );
  const flags = `--bench bench.yaml --angles 0 --frequency ${frequency} --out run --dry-run`;
  const { code, json } = await runJson(cwd, 'measure', ...flags.split(' '));
  expect([code, json]).toMatchObject([0, { endedAtFirstReading: true }]);
});
