import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readBench, writeBench } from '@beambench/formats';
import { startVirtualBench } from '@beambench/virtual-bench';
import { expect, it, onTestFinished } from 'vitest';
import { design } from '../../../packages/procedures/test/benches.js';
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
  // The method's 16 sweeps, and 20 for each of the two channels that stand out.
  expect([code, json.sweeps, json.examinedChannels, json.run]).toEqual([1, 56, [4, 9], 'run']);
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

it('names a short range, and finds no error once the distance is given', async () => {
  const cwd = scratchFolder();
  const { benchFile, close } = await startVirtualBench(design, {
    name: 'ideal',
    distanceM: 7.5,
    isInstant: true,
  });
  onTestFinished(close);
  writeFileSync(join(cwd, 'stated.yaml'), writeBench(benchFile));
  writeFileSync(join(cwd, 'bare.yaml'), writeBench({ ...benchFile, distance: undefined }));
  const worstDeg = ({ json }) => Math.max(...json.channels.map(({ phaseDeg }) => Math.abs(phaseDeg)));

  const bare = await run(cwd, 'calibrate', EXAMPLE, '--bench', 'bare.yaml');
  expect([bare.code, bare.stdout]).toEqual([1, expect.stringContaining('short range of about 7.5 m')]);
  expect(
    worstDeg(await runJson(cwd, 'calibrate', EXAMPLE, '--bench', 'bare.yaml', '--distance', '750cm')),
  ).toBeLessThan(0.01);

  const measured = await runJson(
    cwd,
    'measure',
    EXAMPLE,
    '--bench',
    'stated.yaml',
    '--angles',
    '-60:60:1',
    '--out',
    'run',
  );
  expect(measured.json.cuts[0].rmsErrorDb).toBeLessThan(0.05);
  const cut = ['diagnose', EXAMPLE, 'run/scan_0.csv', '--scan', '0', '--bench'];
  expect((await runJson(cwd, ...cut, 'bare.yaml')).json).toMatchObject({
    reliable: false,
    doubts: ['short-range'],
  });
  expect(worstDeg(await runJson(cwd, ...cut, 'stated.yaml'))).toBeLessThan(0.1);
});

it('says in the terminal and the report that the phase sign is reversed', async () => {
  const cwd = scratchFolder();
  const { benchFile, close } = await startVirtualBench(design, {
    imperfections: { isPhaseReversed: true },
    isInstant: true,
  });
  onTestFinished(close);
  writeFileSync(join(cwd, 'bench.yaml'), writeBench(benchFile));
  const steered = ['--bench', 'bench.yaml', '--scan', '12'];
  const texts = [
    (await run(cwd, 'measure', EXAMPLE, ...steered, '--angles', '-60:60:1', '--out', 'run')).stdout,
    readFileSync(join(cwd, 'run/report.html'), 'utf8'),
    (await run(cwd, 'diagnose', EXAMPLE, 'run/scan_12.csv', ...steered, '--out', 'fit.html')).stdout,
    readFileSync(join(cwd, 'fit.html'), 'utf8'),
  ];
  for (const text of texts) {
    expect(text).toContain('reverse the sign of beamformer.phase.stepDeg');
    expect(text).toContain('raised cosine, -12.0 dB at the edges');
  }
});

it("says what steer's figure assumes, and what equal amplitudes would give", async () => {
  const cwd = scratchFolder();
  const { benchFile, close } = await startVirtualBench(design);
  onTestFinished(close);
  const beamformer = { ...benchFile.beamformer, attenuation: undefined };
  writeFileSync(join(cwd, 'bench.yaml'), writeBench({ ...benchFile, beamformer }));
  writeFileSync(join(cwd, 'array.yaml'), readFileSync(EXAMPLE, 'utf8').replace(/taper:.*/, ''));
  const { stdout, stderr } = await run(cwd, 'steer', 'array.yaml', '--bench', 'bench.yaml', '--scan', '0');
  expect(stdout).toMatch(/With no calibration.*\nTaper assumed: raised cosine.*the default/);
  // By NumPy, with 1/√n on each element of a group of n.
  expect(stderr).toMatch(/nothing on this bench can make the taper.*-14\.67 dB/);
});
