import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { readAntenna, readArray, writeBench } from '@beambench/formats';
import { startVirtualAntenna } from '@beambench/virtual-bench';
import { unzipSync } from 'fflate';
import { describe, expect, it, onTestFinished } from 'vitest';
import { EXAMPLE, ROOT, run, runJson, scratchFolder, start } from './cli.js';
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
    const refusal = await call('jobs?wait', {
      command: 'compare',
      measured,
      simulated: upload('a.yaml', naming),
      scanDeg: 0,
    });
    expect(refusal.error).toContain('not among the files that were sent');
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

describe('its event stream', () => {
  it('gives a large state once, and then only signs of life', async () => {
    const { call, fetched, targets } = await servedAntenna();
    await call('jobs?wait', { command: 'tune', targets });
    let text = '';
    for await (const chunk of (await fetched('events')).body.pipeThrough(new TextDecoderStream())) {
      text += chunk;
      if (text.includes('event: alive')) break;
    }
    expect(text.length).toBeGreaterThan(2 ** 16);
    // The news of the job's end may still be on its way.
    expect(text.match(/^data: \{"bench"/gm).length).toBeLessThanOrEqual(2);
  });
});

describe('its Stop', () => {
  it('catches a job that has only just begun, and forgets the codes of analogue shifters', async () => {
    const cwd = scratchFolder();
    const example = `${ROOT}examples/benches/analogue-shifters.yaml`;
    const simulation = start(cwd, 'simulate', '--bench', example, '--out', 'bench.yaml');
    await until(() => expect(simulation.output.stdout).toContain('bench.yaml'));
    const { call } = await served(['--bench', 'bench.yaml'], cwd);
    const four = 'version: 1\nfrequency: 5.8 GHz\nspacing: 0.5\nfeed: { kind: grouped, order: [1, 1, 1, 1] }';
    const steer = { command: 'steer', array: four, scanDeg: 20 };
    await call('jobs?wait', steer);
    expect((await call('state')).bench.codes).toHaveLength(4);
    await call('jobs', steer);
    await call('stop', {});
    const { bench } = await call('state');
    expect(bench.bias.map(({ volts }) => volts)).toEqual([0, 0, 0, 0]);
    expect(bench).not.toHaveProperty('codes');
  });

  it('is heard however a script sends an empty body', async () => {
    const { url, token } = await servedAntenna();
    for (const type of ['application/json', 'application/x-www-form-urlencoded']) {
      const asked = { method: 'POST', headers: { 'content-type': type }, body: '' };
      const response = await fetch(`${url.origin}/api/stop?token=${token}`, asked);
      expect(await response.json()).toMatchObject({ command: 'safe', status: 'done' });
    }
  });

  it('reaches live bias after the BENCH file is edited, and no job uses the edit', async () => {
    const { call, cwd, antenna, targets, lastVolts } = await servedAntenna();
    await call('jobs?wait', { command: 'tune', targets });
    expect(Math.min(...lastVolts())).toBeGreaterThan(3);
    writeFileSync(join(cwd, 'bench.yaml'), writeBench({ ...antenna.benchFile, bias: undefined }));
    expect((await call('jobs', { command: 'tune', targets })).error).toMatch(/bench.yaml has changed/);
    expect((await call('stop', {})).status).toBe('done');
    expect(lastVolts()).toEqual([0, 0]);
  });
});

describe('its jobs', () => {
  it('give what the command gives, with their files and their report', async () => {
    const { call, fetched, cwd } = await served();
    const job = await call('jobs?wait', {
      command: 'sheet',
      array,
      permittivity: 2.2,
      scan: 6,
      out: 'a b.csv',
    });
    const words = ['sheet', EXAMPLE, '--permittivity', '2.2', '--scan', '6'];
    expect(job.result).toEqual((await runJson(cwd, ...words, '--out', 'own.csv')).json);
    expect(`${job.text}\n`).toBe((await run(cwd, ...words)).stdout);
    expect(job.files).toEqual(['a b.csv']);
    expect(await (await fetched('job/files/a b.csv')).text()).toBe(
      readFileSync(join(cwd, 'own.csv'), 'utf8'),
    );
    expect((await fetched('job/files/..%2F1%2Fa b.csv')).status).toBe(404);

    // A refusal leaves the last job as it was.
    expect((await fetched('jobs', { command: 'sheet', array, permittivity: 1, out: 'a.exe' })).status).toBe(
      400,
    );
    const report = await fetched('job/report.html');
    expect(report.headers.get('content-security-policy')).toContain('sandbox');
    expect(await report.text()).toContain('Build sheet for array.yaml');
  });

  it("take one job's result as the next one's input", async () => {
    const { call } = await served(['--bench', 'virtual:uncalibrated']);
    const resultOf = async (command, input) => {
      const { result, error } = await call('jobs?wait', { command, ...input });
      expect(error).toBeUndefined();
      return result;
    };
    const found = await resultOf('search', { groups: '2:3,3:3' });
    const calibration = await resultOf('calibrate', { array: found });
    const table = await resultOf('synthesize', { array: found, scan: 6, bench: true, calibration });
    await resultOf('steer', { array: found, scanDeg: 6, table });
    const measured = await resultOf('measure', { array: found, scan: [0, 6], calibration });
    const diagnosed = await resultOf('diagnose', { array: found, cuts: measured, scansDeg: [0, 6] });
    expect(diagnosed).toMatchObject({ virtual: true, channels: { length: 6 } });
    const converted = await resultOf('convert', { file: measured.cuts[1], out: 'cut.csv' });
    const compared = await resultOf('compare', { measured: converted, simulated: found, scanDeg: 6 });
    expect(Math.abs(compared.pointingOffsetDeg)).toBeLessThan(0.5);
  });

  it('leave the state alone in a dry run', async () => {
    const { call } = await served();
    const before = (await call('state')).bench;
    const job = await call('jobs?wait', { command: 'measure', array, angles: '0:2:1', dryRun: true });
    expect([job.result.dryRun, job.run]).toEqual([true, undefined]);
    expect((await call('state')).bench).toEqual(before);
    expect((await call('runs')).runs).toEqual([]);
  });

  it("mark a tuning of the console's virtual antenna as virtual", async () => {
    const { call, fetched } = await served();
    const job = await call('jobs?wait', { command: 'tune', targets: ['850 MHz', '1.9 GHz'] });
    expect(job).toMatchObject({ result: { virtual: true }, text: expect.stringContaining('virtual bench') });
    expect(await (await fetched(`runs/${job.run}/files/report.html`)).text()).toContain('(virtual)');
    expect((await call('runs')).runs).toMatchObject([{ name: job.run, isVirtual: true }]);
  });

  it('resume a table of a virtual antenna that was cut short on the command line', async () => {
    const cwd = scratchFolder();
    await run(
      cwd,
      'table',
      '--bench',
      'virtual:dual-feed',
      '--sweeps',
      '8',
      '--size',
      '4',
      '--out',
      'runs/cut',
    );
    const [record, readings] = ['run.json', 'readings.jsonl'].map((file) => join(cwd, 'runs/cut', file));
    writeFileSync(readings, `${readFileSync(readings, 'utf8').split('\n').slice(0, 3).join('\n')}\n`);
    writeFileSync(record, readFileSync(record, 'utf8').replace('"done"', '"interrupted"'));
    const job = await (await served([], cwd)).call('jobs?wait', { command: 'resume', run: 'cut' });
    expect([job.error, job.result.virtual]).toEqual([undefined, true]);
  });

  it('resume a bias table that Stop cut short', async () => {
    const { call } = await served();
    const { run: name } = await call('jobs', { command: 'table', size: 4 });
    await until(async () => expect((await call('state')).job.progress.done).toBeGreaterThan(1));
    await call('stop', {});
    expect((await call('runs')).runs).toMatchObject([{ name, status: 'interrupted', isResumable: true }]);
    const job = await call('jobs?wait', { command: 'resume', run: name });
    expect(job.status, job.error).toBe('done');
    const found = await call('jobs?wait', { command: 'lookup', table: name, target: ['850 MHz', '1.9 GHz'] });
    expect(found.result.settings).toHaveLength(2);
  });

  it('calibrate, and steer with that calibration', async () => {
    const { call } = await served();
    const { status, run: calibration } = await call('jobs?wait', { command: 'calibrate', array });
    expect(status).toBe('done');
    const { text } = await call('jobs?wait', { command: 'steer', array, scanDeg: 6, calibration });
    expect(text).toContain('calibrated errors');
  });

  it("put the order that a search finds into the user's own file", async () => {
    const { call } = await served();
    const own = `# mine\n${array}steering: time-delay\n`;
    const { array: found, result } = await call('jobs?wait', {
      command: 'search',
      groups: '2:3,3:3',
      array: own,
    });
    expect(found).toContain('# mine');
    expect(readArray({ name: 'found', content: found })).toMatchObject({
      steering: 'time-delay',
      feed: { order: result.order },
    });
  });

  it('take options that say how to read a file, and none that name one', async () => {
    const { call } = await served();
    const rows = [7e9, 8e9].flatMap((hz, i) =>
      [-2, -1, 0, 1, 2].map((deg) => `${deg},${3 * i - deg ** 2},${hz}`),
    );
    const file = upload('cuts.csv', ['theta_deg,level_db,frequency_hz', ...rows].join('\n'));
    const compare = (options) =>
      call('jobs?wait', { command: 'compare', measured: file, simulated: file, options });
    expect((await compare({})).error).toContain('--frequency');
    const { result } = await compare({ frequency: '8 GHz', 'reverse-angle': true });
    expect(result.measured.peakDb).toBeCloseTo(3);
    expect((await compare({ mask: 'mask.csv' })).error).toContain('the runs hold no');
  });

  it('run one at a time, and a stopped run resumes and exports whole', async () => {
    const { call, fetched } = await served();
    const { run: name } = await call('jobs', {
      command: 'measure',
      // On a bench the board has the say, so the live cut must ignore this.
      array: `${array}hardware: { failed: [5, 6, 7] }\n`,
      scansDeg: [12],
      angles: '-90:90:0.25',
    });
    expect((await fetched('jobs', { command: 'calibrate', array })).status).toBe(409);
    await until(async () => expect((await call('state')).bench.cut.thetaDeg.length).toBeGreaterThan(1));
    expect(await call('stop', {})).toMatchObject({ command: 'safe', status: 'done' });
    // It may have stopped between two angles.
    expect((await call('state')).bench).not.toHaveProperty('thetaDeg');
    expect((await call('runs')).runs).toMatchObject([{ name, status: 'interrupted', isResumable: true }]);

    const { result } = await call('jobs?wait', { command: 'resume', run: name });
    expect(result.cuts).toHaveLength(1);
    const { cut } = (await call('state')).bench;
    expect(cut.thetaDeg).toHaveLength(721);
    expect(Math.max(...cut.levelDb)).toBeCloseTo(Math.max(...cut.simulated.levelDb), 0);
    const files = unzipSync(new Uint8Array(await (await fetched(`runs/${name}/archive`)).arrayBuffer()));
    expect(Buffer.from(files[`${name}/readings.jsonl`]).toString().trim().split('\n')).toHaveLength(721);
  });

  it('resume a calibration that was cut short on the command line, with its options', async () => {
    const cwd = scratchFolder();
    const options = ['--bench', 'virtual:uncalibrated', '--power-only', '--angle', '3', '--out', 'runs/cut'];
    await run(cwd, 'calibrate', EXAMPLE, ...options);
    const [record, readings] = ['run.json', 'readings.jsonl'].map((file) => join(cwd, 'runs/cut', file));
    const lines = () => readFileSync(readings, 'utf8').trim().split('\n');
    const whole = lines();
    writeFileSync(readings, `${whole.slice(0, 20).join('\n')}\n`);
    writeFileSync(record, readFileSync(record, 'utf8').replace('"done"', '"interrupted"'));

    const { call } = await served(['--bench', 'virtual:uncalibrated'], cwd);
    expect((await call('runs')).runs).toMatchObject([{ name: 'cut', isResumable: true }]);
    const job = await call('jobs?wait', { command: 'resume', run: 'cut' });
    expect(job).toMatchObject({ status: 'done', result: { sweeps: whole.length } });
    expect([lines().length, lines().slice(0, 20)]).toEqual([whole.length, whole.slice(0, 20)]);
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
    await call('jobs?wait', { command: 'trace', parameter: 'S11' });
    expect((await call('state')).safe.status).toBe('failed');
    child.kill('SIGTERM');
    expect(await ended).toMatchObject({ stderr: expect.stringContaining('may not be safe'), code: 3 });
  });
});
