import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readAntenna, readBench } from '@beambench/formats';
import { measureTable, readRecord } from '@beambench/procedures';
import { armResonanceHz } from '@beambench/rf';
import { buildSpecimen, serveDevice, virtualDp832 } from '@beambench/virtual-bench';
import { describe, expect, it, onTestFinished } from 'vitest';
import { virtualEna } from '../../../packages/virtual-bench/src/ena.js';
import { lumpedAntenna } from '../../../tools/bench/tuning/lumped-antennas.js';
import { ROOT, run, runJson, scratchFolder } from './cli.js';

/** A lumped antenna behind an ENA and a DP832. The positioner's address is that of a port which we keep watch on. */
async function lumpedBench(kind, seed) {
  const [antenna, supply, cwd] = [lumpedAntenna(kind, seed), virtualDp832(), scratchFolder()];
  const seen = { sweeps: 0, positioner: 0 };
  const ena = virtualEna((parameter, frequenciesHz) => {
    seen.sweeps++;
    return antenna.measure(parameter, frequenciesHz, supply.volts());
  });
  const served = await Promise.all(
    [ena, supply.device, () => seen.positioner++].map((device) => serveDevice(device)),
  );
  for (const { close } of served) onTestFinished(close);
  const content = `version: 1
vna: { driver: keysight-ena, address: "${served[0].address}", start: 0.6 GHz, stop: 2.4 GHz, points: 801 }
positioner: { driver: rotctld, address: "${served[2].address}" }
bias:
  driver: rigol-dp832
  address: "${served[1].address}"
  channels:                   # one --target each, in this order
    - { name: low, output: 1, maxVolts: 15, slewVoltsPerSecond: 200, parameter: S11, band: [0.7 GHz, 1.1 GHz] }
    - { name: high, output: 2, maxVolts: 15, slewVoltsPerSecond: 200, parameter: S11, band: [1.6 GHz, 2.3 GHz] }
`;
  writeFileSync(join(cwd, 'bench.yaml'), content);
  const missHz = (targetsHz, volts = supply.volts()) =>
    Math.max(...antenna.resonancesHz(volts).map((hz, k) => Math.abs(hz - targetsHz[k])));
  const tune = (...args) => runJson(cwd, 'tune', '--bench', 'bench.yaml', ...args);
  return { cwd, antenna, supply, seen, missHz, tune, bench: readBench({ name: 'bench.yaml', content }) };
}

/** An antenna that resonates far above its band, so that a sweep of the band shows only ripple and noise. */
function withShortAntenna() {
  const cwd = scratchFolder();
  const content = `version: 1
permittivity: 2.8
shortNh: 0.17
capacitor: { kind: table, volts: [0, 2, 5, 15], capacitancesPf: [3.8, 1.8, 1.2, 0.85], seriesOhm: 2 }
arms:
  - { name: low, band: [650 MHz, 1.1 GHz], z0Ohm: 100, tapMm: 4, innerMm: 8, outerMm: 20, radiationOhm: 8000 }
`;
  writeFileSync(join(cwd, 'short.yaml'), content);
  return cwd;
}

const TARGETS = ['--target', '850MHz', '--target', '1.95 GHz'];
const TARGETS_HZ = [850e6, 1950e6];

describe('tune', () => {
  it('meets both targets in at most 8 sweeps, leaves the bias on, and keeps a run folder', async () => {
    const { cwd, supply, seen, missHz, tune } = await lumpedBench('mixed', 1);
    const { code, json } = await tune(...TARGETS, '--out', 'run');
    expect(code).toBe(0);
    expect(json.volts).toEqual(supply.volts().slice(0, 2));
    expect(missHz(TARGETS_HZ)).toBeLessThan(2e6);
    expect(missHz(json.resonancesHz)).toBeLessThan(1e6);
    expect(seen).toEqual({ sweeps: json.sweeps, positioner: 0 });
    expect(json.sweeps).toBeLessThanOrEqual(8);
    expect(readdirSync(join(cwd, 'run'))).toEqual(
      expect.arrayContaining(['run.json', 'readings.jsonl', 'tuning.json', 'tuned-S11.s1p', 'report.html']),
    );
  });

  it('ends at the nearest frequency with code 1 for a target out of reach, and passes no limit', async () => {
    const { supply, missHz, tune } = await lumpedBench('plain', 2);
    const { code, json, stderr } = await tune('--target', '1.25GHz', '--target', '1.5GHz');
    expect([code, json.volts]).toEqual([1, [15, 0]]);
    expect(missHz(json.resonancesHz)).toBeLessThan(1e6);
    expect(stderr).toMatch(/"low" cannot reach 1250.0 MHz; the nearest is/);
    expect(supply.history.flatMap(({ volts }) => volts).filter((volts) => volts < 0 || volts > 15)).toEqual(
      [],
    );
  });

  it('ends with code 1, and says what would help, when it is too uncertain for the tolerance', async () => {
    const { tune } = await lumpedBench('noise', 1);
    const { code, json, stderr } = await tune(
      '--channel',
      'high',
      '--target',
      '1950MHz',
      '--tolerance',
      '200kHz',
      '--max-sweeps',
      '8',
    );
    expect([code, json.statuses]).toEqual([1, ['uncertain']]);
    expect(stderr).toMatch(/"high" reads .* may be [\d.]+ MHz off, since .* give a tolerance of at least/);
  });

  it('tunes one channel and leaves the other as it is, tracks, and can release the bias', async () => {
    const { supply, missHz, tune } = await lumpedBench('plain', 3);
    const low = await tune('--channel', 'low', '--target', '850MHz');
    const high = await tune('--channel', 'high', '--target', '1950MHz', '--track', '0.1');
    expect(supply.volts().slice(0, 2)).toEqual([...low.json.volts, ...high.json.volts]);
    expect(missHz(TARGETS_HZ)).toBeLessThan(4e6);
    expect(high.json.sweeps).toBeGreaterThan(high.json.steps.length);
    await tune(...TARGETS, '--release');
    expect(supply.volts()).toEqual([0, 0, 0]);
  });

  it('refuses too few targets before it sets a voltage', async () => {
    const { cwd, supply } = await lumpedBench('plain', 1);
    const { code, stderr } = await run(cwd, 'tune', '--bench', 'bench.yaml', '--target', '850MHz');
    expect([code, supply.history.length]).toEqual([2, 1]);
    expect(stderr).toMatch(/a --target for each channel \(low, high\), or name one with --channel/);
  });

  it('does not take ripple at the target for a resonance', async () => {
    const { code, json } = await runJson(
      withShortAntenna(),
      'tune',
      '--bench',
      'virtual:short.yaml',
      '--target',
      '888MHz',
    );
    expect([code, json.statuses, json.held]).toEqual([1, ['unseen'], false]);
  });

  it('points out targets that are given in the wrong order', async () => {
    const { tune } = await lumpedBench('plain', 1);
    const { code, stderr } = await tune('--target', '1.95GHz', '--target', '850MHz');
    expect([code, stderr]).toEqual([1, expect.stringContaining('seem swapped; their order is low, high')]);
  });

  it('covers an LTE pair, and warns of its harmonic', async () => {
    const { code, json, stderr } = await runJson(
      scratchFolder(),
      'tune',
      '--bench',
      'virtual:dual-feed',
      '--carriers',
      '8+3',
    );
    expect([code, json.covered, json.targetsHz]).toEqual([0, true, [920e6, 1842.5e6]]);
    expect(stderr).toMatch(/harmonic 2 of band 8 lands in band 3/);
  });
});

describe('table', () => {
  it('is measured and verified, looked up, used by tune, and made again from its own sweeps', async () => {
    const { cwd, antenna, supply, missHz, tune } = await lumpedBench('pull', 1);
    const made = await runJson(
      cwd,
      'table',
      '--bench',
      'bench.yaml',
      '--sweeps',
      '16',
      '--verify',
      '3',
      '--out',
      'run',
    );
    expect([made.code, made.json.sweeps, made.json.entries]).toEqual([0, 16, 256]);
    expect(made.json.verification).toMatchObject({ entries: 3, within: 3 });
    expect(supply.volts()).toEqual([0, 0, 0]);
    expect(readFileSync(made.json.report, 'utf8')).toMatch(
      /Tuning curves.*Coverage.*17\+4.*within 3 % of the resonance/s,
    );

    const tuned = await tune(...TARGETS, '--table', 'run/table.json');
    expect(tuned.json.sweeps).toBeLessThanOrEqual(2);
    expect(missHz(TARGETS_HZ)).toBeLessThan(2e6);

    await run(
      cwd,
      'table',
      'run/sweeps',
      '--band',
      '0.7GHz:1.1GHz',
      '--band',
      '1.6GHz:2.3GHz',
      '--out',
      'again',
    );
    const over = await run(
      cwd,
      'table',
      'run/sweeps',
      '--band',
      '0.7-1.1GHz',
      '--band',
      '1.6-2.3GHz',
      '--out',
      'run',
    );
    expect([over.code, over.stderr]).toEqual([2, expect.stringContaining('whose table would be lost')]);

    const exported = (bits) =>
      runJson(cwd, 'lookup', 'run/table.json', '--out', `${bits}.h`, '--dac-bits', bits, '--dac-volts', '30');
    const [coarse, fine] = await Promise.all([exported('6'), exported('16')]);
    const rounded = (volts) => volts.map((one) => (Math.round((64 * one) / 30) * 30) / 64);
    const { entries } = JSON.parse(readFileSync(join(cwd, 'run/table.json'), 'utf8'));
    const trueHz = Math.max(
      ...entries.map(({ settings }) => missHz(antenna.resonancesHz(settings), rounded(settings))),
    );
    expect(Math.abs(coarse.json.dacErrorHz / trueHz - 1)).toBeLessThan(0.15);
    expect([coarse.stderr, fine.stderr]).toEqual([expect.stringContaining('use more bits'), '']);

    const found = await runJson(cwd, 'lookup', 'again/table.json', ...TARGETS);
    expect(missHz(TARGETS_HZ, found.json.settings)).toBeLessThan(3e6);
    expect((await run(cwd, 'lookup', 'run/table.json', '--target', '1.3GHz', '--target', '2GHz')).code).toBe(
      1,
    );
  });

  it('resumes without making a sweep twice, and can sweep a whole grid', async () => {
    const { cwd, bench, seen } = await lumpedBench('plain', 1);
    const [stop, options] = [new AbortController(), { folder: join(cwd, 'run'), sweeps: 7 }];
    const onProgress = (_, done) => done === 4 && stop.abort();
    await expect(measureTable(bench, { ...options, signal: stop.signal, onProgress })).rejects.toThrow();
    const readings = () => readFileSync(join(options.folder, 'readings.jsonl'), 'utf8').trimEnd().split('\n');
    const first = readings();
    expect([first.length, seen.sweeps]).toEqual([4, 4]);
    const { table } = await measureTable(bench, { ...options, resume: true });
    expect(readings().slice(0, 4)).toEqual(first);
    expect([readings().length, new Set(table.samples.map(({ settings }) => settings.join())).size]).toEqual([
      7, 7,
    ]);
    expect(seen.sweeps).toBe(7 + (await readRecord(options.folder)).drift.referenceSweeps);

    const grid = await measureTable(bench, { folder: join(cwd, 'grid'), size: 2, exhaustive: true });
    expect(grid.sweeps.map(({ settings }) => settings)).toEqual([
      [0, 0],
      [0, 15],
      [15, 0],
      [15, 15],
    ]);
  });
});

it('fit brings a circuit to the sweeps of an antenna that was built otherwise', async () => {
  const cwd = scratchFolder();
  const read = (name) => readAntenna({ name, content: readFileSync(name) }).antenna;
  const design = read(`${ROOT}examples/antennas/dual-band.yaml`);
  await run(cwd, 'table', '--bench', 'virtual:dual-band', '--seed', '4', '--sweeps', '8', '--out', 'run');
  const free = ['low.outerMm', 'low.innerMm', 'high.outerMm', 'high.innerMm', 'capacitor.m'].join();
  const { code } = await run(cwd, 'fit', 'dual-band', 'run/sweeps', '--free', free, '--out', 'fitted.yaml');
  const trueHz = buildSpecimen(design, 4).resonancesHz([3, 3]);
  const miss = (antenna) =>
    Math.max(...trueHz.map((hz, arm) => Math.abs(armResonanceHz(antenna, [3, 3], arm) / hz - 1)));
  expect(code).toBe(0);
  expect(miss(design)).toBeGreaterThan(0.008);
  expect(miss(read(join(cwd, 'fitted.yaml')))).toBeLessThan(0.004);
});

it('antenna warns of a swing that reaches forward bias or breakdown, and not of a small one', async () => {
  const at = (bias, power) =>
    runJson(scratchFolder(), 'antenna', 'dual-feed', '--bias', bias, '--power', power);
  const [loud, quiet] = await Promise.all([at('1,14', '20'), at('5,5', '0')]);
  expect(loud.stderr).toMatch(/forward bias on low\n.*breakdown on high/);
  expect(quiet.stderr).toBe('');
});

it('antenna gives no figures for an arm that has no resonance near its band', async () => {
  const { code, json, stderr } = await runJson(
    withShortAntenna(),
    'antenna',
    'short.yaml',
    '--out',
    'short.html',
  );
  expect([code, json.states]).toEqual([1, []]);
  expect(stderr).toMatch(/"low" has no resonance near 650 MHz to 1100 MHz/);
});

it.each([
  ['pifa --length 0.43λ', 'give a length'],
  ['pifa --permittivity 0.2', 'at least 1'],
  ['fit dual-band --hold high=5V', '--hold needs SWEEPS'],
])('refuses %s', async (line, message) => {
  const { code, json } = await runJson(scratchFolder(), ...line.split(' '));
  expect([code, json.error]).toEqual([2, expect.stringContaining(message)]);
});
