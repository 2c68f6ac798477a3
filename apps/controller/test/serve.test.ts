import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { readAntenna, writeBench } from '@beambench/formats';
import { startVirtualAntenna } from '@beambench/virtual-bench';
import { unzipSync } from 'fflate';
import { describe, expect, it, onTestFinished } from 'vitest';
import { EXAMPLE, ROOT, run, scratchFolder } from './cli.js';
import { served, until } from './served.js';

const array = readFileSync(EXAMPLE, 'utf8');
const upload = (name, content) => ({ name, base64: Buffer.from(content).toString('base64') });

/** Unlike `fetch`, this sends the path and the headers as they are. */
function statusOf(url, path, headers = {}, method = 'GET') {
  return new Promise((resolve, reject) => {
    const asked = request({ host: url.hostname, port: url.port, path, headers, method }, (response) => {
      resolve(response.statusCode);
      asked.destroy();
    });
    asked.on('error', reject).end();
  });
}

async function servedAntenna(change = (file) => file) {
  const name = `${ROOT}examples/antennas/dual-feed.yaml`;
  const antenna = await startVirtualAntenna(readAntenna({ name, content: readFileSync(name) }).antenna);
  onTestFinished(antenna.close);
  const cwd = scratchFolder();
  writeFileSync(join(cwd, 'bench.yaml'), writeBench(change(antenna.benchFile)));
  const targets = antenna.truth.resonancesHz([4, 6]).map((hz) => `${hz} Hz`);
  const lastVolts = () => [0, 1].map((i) => antenna.truth.history.at(-1).volts[i]);
  return { ...(await served(['--bench', 'bench.yaml'], cwd)), antenna, targets, lastVolts };
}

describe('its guards', () => {
  it('serve only the holder of the token, at our own host and origin', async () => {
    const { url, token } = await served();
    expect(url.hostname).toBe('127.0.0.1');
    const state = `/api/state?token=${token}`;
    expect(await statusOf(url, state)).toBe(200);
    expect(
      await statusOf(url, state, { host: `localhost:${url.port}`, origin: `http://localhost:${url.port}` }),
    ).toBe(200);
    for (const path of ['/', '/api/state', '/api/events', '/api/runs', `${state}x`])
      expect(await statusOf(url, path)).toBe(401);
    expect(await statusOf(url, '/api/stop', {}, 'POST')).toBe(401);
    expect(await statusOf(url, state, { host: `other.example:${url.port}` })).toBe(403);
    for (const origin of ['http://other.example', 'null', 'http://127.0.0.1:1'])
      expect(await statusOf(url, state, { origin })).toBe(403);
    const huge = { 'content-type': 'application/json', 'content-length': 100 * 2 ** 20 };
    expect(await statusOf(url, `/api/jobs?token=${token}`, huge, 'POST')).toBe(413);
    expect((await served()).token).not.toBe(token);
  });

  it('give out nothing from outside the runs folder', async () => {
    const { url, token, cwd, call } = await served();
    writeFileSync(join(cwd, 'private.txt'), 'not for the page');
    mkdirSync(join(cwd, 'runs/one'), { recursive: true });
    writeFileSync(join(cwd, 'runs/one/run.json'), '{}');
    symlinkSync(join(cwd, 'private.txt'), join(cwd, 'runs/one/link.txt'));
    const status = (path) => statusOf(url, `/api/runs/${path}?token=${token}`);
    expect(await status('one/files/run.json')).toBe(200);
    for (const path of ['one/files/link.txt', 'one/files/..%2F..%2Fprivate.txt', '%2E%2E/files/private.txt'])
      expect(await status(path)).toBe(404);
    expect((await call('runs')).runs).toMatchObject([
      { name: 'one', status: 'unreadable', files: ['run.json'] },
    ]);

    const naming = array.replace(/^element:.*$/m, `element: { file: ${join(cwd, 'private.txt')} }`);
    expect((await call('jobs', { command: 'steer', array: naming, scanDeg: 0 })).error).toMatch(
      /cannot open/,
    );
    const measured = upload('../../cut.csv', 'theta_deg,level_db\n-1,-1\n0,0\n1,-1\n');
    const job = await call('jobs?wait', {
      command: 'compare',
      measured,
      simulated: upload('a.yaml', naming),
      scanDeg: 0,
    });
    expect(job).toMatchObject({ status: 'failed', error: expect.stringContaining('may name no others') });
  });

  it('name what is wrong with a request or a port', async () => {
    const { url, cwd, fetched } = await served();
    const response = await fetched('jobs', { command: 'steer', array, scanDeg: 'left' });
    expect([response.status, (await response.json()).error]).toEqual([
      400,
      expect.stringMatching(/^scanDeg/),
    ]);
    expect(await run(cwd, 'serve', '--port', url.port)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('--port'),
    });
  });
});

describe('its jobs', () => {
  it('run one at a time, and a stopped run resumes and exports whole', async () => {
    const { call, fetched } = await served();
    const { run: name } = await call('jobs', {
      command: 'measure',
      array,
      scansDeg: [12],
      angles: '-90:90:0.25',
    });
    expect((await fetched('jobs', { command: 'calibrate', array })).status).toBe(409);
    await until(async () => expect((await call('state')).bench.cut.thetaDeg.length).toBeGreaterThan(1));
    expect(await call('stop', {})).toMatchObject({ command: 'safe', status: 'done' });
    expect((await call('runs')).runs).toMatchObject([{ name, status: 'interrupted', isResumable: true }]);

    const { result } = await call('jobs?wait', { command: 'resume', run: name });
    expect(result.cuts).toHaveLength(1);
    const { cut } = (await call('state')).bench;
    expect(cut.thetaDeg).toHaveLength(721);
    expect(Math.max(...cut.levelDb)).toBeCloseTo(Math.max(...cut.simulated.levelDb), 0);
    const files = unzipSync(new Uint8Array(await (await fetched(`runs/${name}/archive`)).arrayBuffer()));
    expect(Buffer.from(files[`${name}/readings.jsonl`]).toString().trim().split('\n')).toHaveLength(721);
  });

  it('hold a tuning until Stop, and again until the server ends', async () => {
    const { call, child, ended, antenna, targets, lastVolts } = await servedAntenna();
    const { result } = await call('jobs?wait', { command: 'tune', targets });
    antenna.truth
      .resonancesHz()
      .forEach((hz, i) => expect(Math.abs(hz - parseFloat(targets[i]))).toBeLessThan(2e6));
    expect((await call('state')).bench.bias.map(({ volts }) => volts)).toEqual(result.volts);
    await call('stop', {});
    expect(lastVolts()).toEqual([0, 0]);
    expect((await call('state')).bench.bias.map(({ volts }) => volts)).toEqual([0, 0]);

    await call('jobs?wait', { command: 'tune', targets });
    expect(Math.min(...lastVolts())).toBeGreaterThan(3);
    child.kill('SIGINT');
    expect((await ended).code).toBe(0);
    expect(lastVolts()).toEqual([0, 0]);
  });

  it('ramp down by themselves if the server is killed', async () => {
    const slowly = (file) => ({
      ...file,
      bias: { ...file.bias, channels: file.bias.channels.map((one) => ({ ...one, slewVoltsPerSecond: 2 })) },
    });
    const { call, child, targets, lastVolts } = await servedAntenna(slowly);
    await call('jobs', { command: 'tune', targets });
    await until(() => expect(Math.max(...lastVolts())).toBeGreaterThan(0.5));
    child.kill('SIGKILL');
    await until(() => expect(lastVolts()).toEqual([0, 0]));
  });

  it('never call a bench safe that does not answer', async () => {
    const { call, antenna, targets, ended, child } = await servedAntenna();
    await call('jobs?wait', { command: 'tune', targets });
    await antenna.close();
    expect(await call('stop', {})).toMatchObject({
      status: 'failed',
      error: expect.stringContaining('bias'),
    });
    const { instruments, bias } = (await call('state')).bench;
    expect(instruments.find(({ role }) => role === 'bias').state).toBe('failed');
    expect(bias.map(({ volts }) => volts)).toEqual(['unknown', 'unknown']);
    child.kill('SIGTERM');
    expect(await ended).toMatchObject({ stderr: expect.stringContaining('may not be safe'), code: 3 });
  });
});
