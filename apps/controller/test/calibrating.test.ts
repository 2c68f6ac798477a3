import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readBench } from '@beambench/formats';
import { expect, it } from 'vitest';
import { EXAMPLE, run, runJson, scratchFolder } from './cli.js';

const FAULTY = [EXAMPLE, '--bench', 'virtual:faulty'];
const faultsOf = ({ channels }) => channels.flatMap(({ fault }, i) => (fault ? [`${i + 1} ${fault}`] : []));

it('runs the demo, which lowers the side lobes, tunes an antenna and writes a report that stands alone', async () => {
  const { code, json } = await runJson(scratchFolder(), 'demo');
  expect(code).toBe(0);
  expect(json.cuts.map((cut) => Math.round(cut.measured.peakDeg) + 0)).toEqual([0, 6, 12]);
  json.cutsBefore.forEach(({ measured, simulated }, i) => {
    expect(measured.sllDb).toBeGreaterThan(simulated.sllDb + 1);
    expect(json.cuts[i].measured.sllDb).toBeLessThan(simulated.sllDb + 1);
  });
  [740e6, 1960e6].forEach((hz, i) => expect(Math.abs(json.tuning.resonancesHz[i] - hz)).toBeLessThan(2e6));
  const html = readFileSync(json.report, 'utf8');
  for (const text of ['322322223333', 'Steered to 12°', 'Match before and after'])
    expect(html).toContain(text);
  expect(html).not.toMatch(/<script|src=|href=|NaN/);
});

it("does not let the demo replace a user's file", async () => {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, 'array.yaml'), 'mine');
  const { code, stderr } = await run(cwd, 'demo', '--out', '.');
  expect([code, readFileSync(join(cwd, 'array.yaml'), 'utf8')]).toEqual([2, 'mine']);
  expect(stderr).toContain('would replace array.yaml');
});

it('calibrates into a folder, and steers by its table', async () => {
  const cwd = scratchFolder();
  const { code, json } = await runJson(cwd, 'calibrate', ...FAULTY, '--out', 'run');
  expect([code, json.sweeps, json.run]).toEqual([1, 16, 'run']);
  expect(faultsOf(json)).toEqual(['4 dead', '9 reversed']);
  expect(readFileSync(join(cwd, json.report), 'utf8')).toContain('Phase error, channels 1, 2, 3, 5, 6, 7');

  const steered = await runJson(cwd, 'steer', ...FAULTY, '--scan', '0', '--calibration', json.calibration);
  expect(Math.abs(steered.json.channels[8].phaseCode - 32)).toBeLessThan(3);
  expect(steered.stderr).toContain('no signal to correct on channel 4');
});

it("diagnoses measure's cut, and writes a correction and an overlay", async () => {
  const cwd = scratchFolder();
  await run(cwd, 'measure', ...FAULTY, '--scan', '6', '--angles', '-60:60:2', '--out', 'run');
  const cut = [...FAULTY, 'run/scan_6.csv', '--scan', '6'];
  const { code, json } = await runJson(cwd, 'diagnose', ...cut, '--out', 'fix.json', '--out', 'fit.svg');
  expect([code, json.reliable, ...faultsOf(json)]).toEqual([0, true, '4 dead', '9 reversed']);
  expect(readFileSync(join(cwd, 'fit.svg'), 'utf8')).toContain('Fitted errors');
  const steered = await runJson(cwd, 'steer', ...FAULTY, '--scan', '0', '--calibration', 'fix.json');
  expect(Math.abs(steered.json.channels[8].phaseCode - 32)).toBeLessThan(3);

  const wrong = await runJson(cwd, 'diagnose', ...cut, '--negate-phase', '--out', 'wrong.json');
  expect([wrong.code, wrong.json.reliable, existsSync(join(cwd, 'wrong.json'))]).toEqual([1, false, false]);
});

it("turns a shifter's sweep into a BENCH entry, and reports a phase out of reach", async () => {
  const cwd = scratchFolder();
  mkdirSync(join(cwd, 'sweep'));
  for (const volts of [0, 2.5, 5, 7.5, 10]) {
    const rows = [5, 6].map((ghz) => `${ghz} 0 0 0.5 ${20 * volts} 0 0 0 0`);
    writeFileSync(join(cwd, 'sweep', `${volts}V.s2p`), ['# GHz S MA R 50', ...rows, ''].join('\n'));
  }
  const options = ['--frequency', '5.8GHz', '--phase', '90,230', '--out', 'phase.yaml'];
  const { code, json } = await runJson(cwd, 'phase-table', 'sweep', ...options);
  expect([code, json.spanDeg]).toEqual([1, expect.closeTo(200)]);
  expect(json.settings).toEqual([
    { phaseDeg: 90, volts: expect.closeTo(4.5), missDeg: 0 },
    { phaseDeg: 230, volts: 10, missDeg: expect.closeTo(-30) },
  ]);
  const entry = readFileSync(join(cwd, 'phase.yaml'), 'utf8').replaceAll(/^/gm, '  ');
  const bias =
    '{ driver: rigol-dp832, address: "tcp://127.0.0.1:1", channels: [{ name: a, output: 1, maxVolts: 10, slewVoltsPerSecond: 9 }] }';
  const content = `version: 1\nbias: ${bias}\nbeamformer:\n  driver: voltage-controlled\n${entry}`;
  expect(readBench({ name: 'bench.yaml', content }).beamformer.phase.degrees.at(-1)).toBeCloseTo(200);
});
