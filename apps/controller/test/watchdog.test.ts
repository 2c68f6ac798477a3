// Real processes, really killed.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { virtualRotator } from '@beambench/virtual-bench';
import { expect, it, onTestFinished } from 'vitest';
import { ROOT, run, start } from './cli.js';
import { BENCH, folderWith, serve, slowDac, until } from './killed.js';
import { plainSupply } from './plain-supply.js';

async function supplyBench(others = {}) {
  const supply = await plainSupply();
  const channels = ['low', 'high'].map((name, i) => ({
    name,
    output: i + 1,
    maxVolts: 15,
    slewVoltsPerSecond: 1,
  }));
  return {
    supply,
    cwd: folderWith({ bias: { driver: 'rigol-dp832', address: supply.address, channels }, ...others }),
  };
}

function noteIn(home) {
  const folder = join(home, '.beambench');
  return existsSync(folder)
    ? readdirSync(folder)
        .map((name) => readFileSync(join(folder, name), 'utf8'))
        .join()
    : '';
}

async function killedInItsRamp(cwd, volts) {
  const job = start(cwd, 'bias', ...BENCH, 'low=15');
  await until(() => volts()[0] >= 0.5);
  job.child.kill('SIGKILL');
  await job.ended;
  return job.child.pid;
}

it('ramps a supply down after kill -9, though the BENCH file has gone', async () => {
  const { supply, cwd } = await supplyBench();
  const job = start(cwd, 'bias', ...BENCH, 'low=15', 'high=15');
  await until(() => supply.volts()[1] >= 0.5);
  rmSync(join(cwd, 'bench.yaml'));
  job.child.kill('SIGKILL');
  await until(() => noteIn(cwd).includes('Made safe: the bias source.'));
  expect(supply.volts()).toEqual([0, 0, 0]);
  supply.expectGentle(15, 1);
});

it('ramps a DAC down after kill -9', async () => {
  const { dac, device, entry, expectGentle } = slowDac();
  const cwd = folderWith({ bias: { ...entry, address: (await serve(device)).address } });
  await killedInItsRamp(cwd, dac.volts);
  await until(() => noteIn(cwd).includes('Made safe'));
  expect(dac.volts()).toEqual([0, 0, 0, 0]);
  expectGentle();
});

it("makes a library program's bias and table safe when its whole process group is killed", async () => {
  const table = virtualRotator(1);
  const { supply, cwd } = await supplyBench({
    positioner: { driver: 'rotctld', address: (await serve(table.device)).address },
  });
  const program = `
    import { readFileSync } from 'node:fs';
    import { readBench } from '${ROOT}dist/formats.js';
    import { withInstruments } from '${ROOT}dist/procedures.js';
    const bench = readBench({ name: 'bench.yaml', content: readFileSync('bench.yaml') });
    const log = { isLevelEnabled() {}, info() {}, warn() {} };
    await withInstruments(bench, ['bias', 'positioner'], log, async ({ bias, positioner }) => {
      await bias.setVolts([0.3, 0.3]);
      bias.hold();
      await positioner.moveTo(170);
    });`;
  const child = spawn(process.execPath, ['--input-type=module', '-e', program], { cwd, detached: true });
  onTestFinished(() => void child.kill('SIGKILL'));
  await until(() => table.azimuthDeg() > 0);
  process.kill(-child.pid, 'SIGKILL');
  await once(child, 'close');

  await until(() => noteIn(cwd).includes('Made safe: the bias source, the positioner.'));
  expect(supply.volts()).toEqual([0, 0, 0]);
  const stoppedDeg = table.azimuthDeg();
  await new Promise((resolve) => setTimeout(resolve, 20));
  expect(table.azimuthDeg()).toBe(stoppedDeg);
});

it('leaves on what a job that ended by itself left on', async () => {
  const { supply, cwd } = await supplyBench();
  expect(await run(cwd, 'bias', ...BENCH, 'low=0.2')).toMatchObject({ code: 0, stderr: '' });
  // This would wait for a watchdog that was still there, and say so.
  expect(await run(cwd, 'bias', ...BENCH)).toMatchObject({ code: 0, stderr: '' });
  expect(supply.volts()).toEqual([0.2, 0, 0]);
  expect(supply.sockets).toHaveLength(2);
});

it('holds the next job back until the bench is safe, and undoes nothing of it', async () => {
  const { supply, cwd } = await supplyBench();
  const pid = await killedInItsRamp(cwd, supply.volts);
  expect(await run(cwd, 'bias', ...BENCH, 'high=0.2')).toMatchObject({
    code: 0,
    stderr: expect.stringContaining(`(process ${pid}) was killed`),
  });
  expect(await run(cwd, 'bias', ...BENCH)).toMatchObject({ code: 0, stderr: '' });
  expect(supply.volts()).toEqual([0, 0.2, 0]);
  supply.expectGentle(15, 1);
});

it('tells the next user of a bench that it could not reach', async () => {
  const { dac, device, entry } = slowDac();
  const bridge = await serve(device);
  const cwd = folderWith({ bias: { ...entry, address: bridge.address } });
  const job = start(cwd, 'bias', ...BENCH, 'low=15');
  await until(() => dac.volts()[0] > 0);
  job.child.kill('SIGSTOP');
  await bridge.close();
  job.child.kill('SIGKILL');
  await job.ended;
  expect((await run(cwd, 'doctor', ...BENCH)).stderr).toMatch(
    /was killed.*\nbias may still be live.*refused/,
  );
});
