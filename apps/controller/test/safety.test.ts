// The built command, as its own process, against a supply that records all that its loads would see.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cx } from '@beambench/kernel';
import { serveDevice, startVirtualBench, virtualAnalyser, virtualRotator } from '@beambench/virtual-bench';
import { beforeEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import { design } from '../../../packages/procedures/test/benches.js';
import { EXAMPLE, run, runJson, scratchFolder, start } from './cli.js';
import { plainSupply } from './plain-supply.js';

// A killed job's watchdog leaves a note in the home folder.
beforeEach(() => void vi.stubEnv('HOME', scratchFolder()));

const BENCH = ['--bench', 'bench.yaml'];
const until = (condition) => vi.waitUntil(condition, { timeout: 60_000, interval: 5 });

/** 0.75 to 1.04 GHz and 1.7 to 2.18 GHz, over 0 to 15 V. */
const resonancesHz = ([low, high]) => [0.75e9 * (1 + low / 2) ** 0.15, 1.7e9 * (1 + high / 2) ** 0.115];

async function serve(device) {
  const served = await serveDevice(device);
  onTestFinished(served.close);
  return served;
}

async function antennaBench({ slew = 200, left = [], isBare = false, onSweep = () => undefined } = {}) {
  const supply = await plainSupply(left, { isBare });
  const dip = (hz, centreHz) => {
    const x = (60 * (hz - centreHz)) / centreHz;
    return cx.div(cx.of(0.1, x), cx.of(1, x));
  };
  const vna = await serve(
    virtualAnalyser('keysight-ena', (_, frequenciesHz) => {
      onSweep(vna);
      const [low, high] = resonancesHz(supply.volts());
      return cx.toArray(Array.from(frequenciesHz, (hz) => cx.mul(dip(hz, low), dip(hz, high))));
    }),
  );
  const positioner = await serve(virtualRotator(100).device);
  const cwd = scratchFolder();
  writeFileSync(
    join(cwd, 'bench.yaml'),
    `version: 1
vna: { driver: keysight-ena, address: "${vna.address}", start: 0.6 GHz, stop: 2.4 GHz, points: 801 }
positioner: { driver: rotctld, address: "${positioner.address}" }
bias:
  driver: rigol-dp832
  address: "${supply.address}"
  channels:
    - { name: low, output: 1, maxVolts: 15, slewVoltsPerSecond: ${slew}, parameter: S11, band: [0.7 GHz, 1.1 GHz] }
    - { name: high, output: 2, maxVolts: 15, slewVoltsPerSecond: ${slew}, parameter: S11, band: [1.6 GHz, 2.3 GHz] }
`,
  );
  return { supply, cwd };
}

describe('tune', () => {
  const tune = (cwd, low, high) => runJson(cwd, 'tune', ...BENCH, '--target', low, '--target', high);

  it('holds its result, which safe then takes off', async () => {
    const { supply, cwd } = await antennaBench({ left: [{ volts: 28 }, { volts: 9, isOn: true }] });
    const { code, json } = await tune(cwd, '950MHz', '2GHz');
    expect(code).toBe(0);
    expect(supply.volts().slice(0, 2)).toEqual(json.volts.map((volts) => expect.closeTo(volts, 1.9)));
    expect(resonancesHz(supply.volts()).map((hz) => hz / 1e7)).toEqual(
      [95, 200].map((n) => expect.closeTo(n, 0)),
    );

    expect((await runJson(cwd, 'safe', ...BENCH)).json).toEqual({
      channels: ['low', 'high'].map((name) => ({ name, volts: 0 })),
      stopped: true,
      warnings: ["the VNA's source has been switched off, and is left off"],
      madeSafe: ['bias', 'vna', 'positioner'],
    });
    expect(supply.volts()).toEqual([0, 0, 0]);
    supply.expectGentle(15, 200);
  });

  it('goes up to the limit and no further for a target that is out of reach', async () => {
    const { supply, cwd } = await antennaBench();
    expect((await tune(cwd, '1090MHz', '2.28GHz')).code).toBe(1);
    expect(Math.max(...supply.seen[0].map(({ volts }) => volts))).toBe(15);
    supply.expectGentle(15, 200);
  });

  it('ramps down when the VNA fails', async () => {
    const { supply, cwd } = await antennaBench({
      onSweep: (vna) => supply.volts()[0] > 1 && void vna.close(),
    });
    expect(await tune(cwd, '950MHz', '2GHz')).toMatchObject({
      code: 3,
      stderr: expect.stringContaining('the VNA'),
    });
    expect(supply.volts()).toEqual([0, 0, 0]);
    supply.expectGentle(15, 200);
  });
});

describe('bias', () => {
  it('sets the named channels, and changes nothing when it reads or is refused', async () => {
    const { supply, cwd } = await antennaBench({ left: [{}, { volts: 7, isOn: true }] });
    expect((await run(cwd, 'bias', ...BENCH, 'low=15V')).code).toBe(0);
    expect(supply.volts()).toEqual([15, 7, 0]);

    const changes = supply.seen.flat().length;
    expect((await runJson(cwd, 'bias', ...BENCH)).json.channels.map(({ volts }) => volts)).toEqual([15, 7]);
    for (const [settings, message] of [
      [['low=3', 'high=15.001'], '15.001 V is refused'],
      [['mid=3'], 'it has low, high'],
      [['low=300mV'], 'a number of V'],
    ]) {
      expect(await run(cwd, 'bias', ...BENCH, ...settings)).toMatchObject({
        code: 2,
        stderr: expect.stringContaining(message),
      });
    }
    expect(supply.seen.flat()).toHaveLength(changes);
    supply.expectGentle(15, 200);
  });

  it('sets and makes safe a supply whose firmware lacks the queries for its other settings', async () => {
    const { supply, cwd } = await antennaBench({ isBare: true });
    expect((await run(cwd, 'bias', ...BENCH, 'low=3')).code).toBe(0);
    expect(supply.volts()).toEqual([3, 0, 0]);
    expect((await run(cwd, 'safe', ...BENCH)).code).toBe(0);
    expect(supply.volts()).toEqual([0, 0, 0]);
  });

  /** A ramp that would take half a minute. */
  async function rampUnderWay() {
    const { supply, cwd } = await antennaBench({ slew: 0.5 });
    const job = start(cwd, 'bias', ...BENCH, 'low=15', 'high=15');
    await until(() => supply.volts()[1] >= 0.15);
    return { supply, cwd, job };
  }

  it.each(['SIGINT', 'SIGTERM', 'SIGHUP'])('ramps down on %s, however often it comes', async (signal) => {
    const { supply, job } = await rampUnderWay();
    job.child.kill(signal);
    await until(() => supply.seen[1].at(-1).volts < supply.seen[1].at(-2).volts);
    if (supply.volts()[1] >= 0.1) job.child.kill(signal);
    expect((await job.ended).code).toBe(130);
    expect(supply.volts()).toEqual([0, 0, 0]);
    supply.expectGentle(15, 0.5);
  });

  it('connects again to ramp down when its cable is pulled', async () => {
    const { supply, job } = await rampUnderWay();
    supply.sockets[0].destroy();
    expect(await job.ended).toMatchObject({
      code: 3,
      stderr: expect.stringContaining('dropped the connection'),
    });
    expect(supply.volts()).toEqual([0, 0, 0]);
    supply.expectGentle(15, 0.5);
  });

  it('keeps a second process out, and frees the bench even when it is killed', async () => {
    const { supply, cwd, job } = await rampUnderWay();
    job.child.kill('SIGSTOP');
    expect(await run(cwd, 'bias', ...BENCH, 'low=1')).toMatchObject({
      code: 3,
      stderr: expect.stringContaining('is in use: another beambench job'),
    });
    expect(supply.sockets).toHaveLength(1);

    job.child.kill('SIGKILL');
    await job.ended;
    expect((await run(cwd, 'safe', ...BENCH)).code).toBe(0);
    expect(supply.volts()).toEqual([0, 0, 0]);
    supply.expectGentle(15, 0.5);
  });
});

it('stops the turntable on SIGTERM, and moves it not at all for a cut past its limits', async () => {
  const { benchFile, close } = await startVirtualBench(design);
  onTestFinished(close);
  const table = virtualRotator(1);
  const positioner = { ...benchFile.positioner, address: (await serve(table.device)).address, maxDeg: 90 };
  const cwd = scratchFolder();
  writeFileSync(join(cwd, 'bench.yaml'), JSON.stringify({ ...benchFile, positioner }));

  expect((await run(cwd, 'measure', EXAMPLE, ...BENCH, '--angles', '80:100:10')).code).toBe(2);
  expect(table.azimuthDeg()).toBe(0);
  const job = start(cwd, 'measure', EXAMPLE, ...BENCH, '--angles', '80:90:5');
  await until(() => table.azimuthDeg() > 0);
  job.child.kill('SIGTERM');
  expect((await job.ended).code).toBe(130);
  const stoppedDeg = table.azimuthDeg();
  await new Promise((resolve) => setTimeout(resolve, 20));
  expect(table.azimuthDeg()).toBe(stoppedDeg);
  expect(stoppedDeg).toBeLessThan(80);
});
