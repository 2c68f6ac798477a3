import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readCorrection, readNetwork, writeBench, writeTouchstone } from '@beambench/formats';
import { cx, steps } from '@beambench/kernel';
import { measure, readRun } from '@beambench/procedures';
import { correctForward } from '@beambench/rf';
import { serveDevice, virtualAnalyser, virtualRotator } from '@beambench/virtual-bench';
import { expect, it, onTestFinished, vi } from 'vitest';
import { design, virtualBench } from '../../../packages/procedures/test/benches.js';
import { AMPLIFIER, errorBox, STANDARDS, worstOff } from '../../../packages/rf/test/error-box.js';
import { EXAMPLE, run, runJson, scratchFolder, start } from './cli.js';

/** A scratch folder with a BENCH file for instruments that outlive the command. */
function folderWith({ virtual, ...roles }) {
  const cwd = scratchFolder();
  const patient = Object.entries(roles).map(([role, keys]) => [role, { ...keys, timeout: '60 s' }]);
  writeFileSync(join(cwd, 'bench.yaml'), writeBench({ ...Object.fromEntries(patient), version: 1, virtual }));
  return cwd;
}

async function serve(device) {
  const { address, close } = await serveDevice(device);
  onTestFinished(close);
  return address;
}

it('finishes a run that is killed twice, from another folder, with no reading lost or doubled', async () => {
  const { benchFile, benchWith, devices } = await virtualBench({ name: 'ideal' });
  let [job, sweeps] = [undefined, 0];
  // Each kill leaves the VNA armed and in mid-sweep. The run opens with two reference sweeps.
  const address = await serve((socket) => {
    socket.on(
      'data',
      (bytes) => bytes.includes(':TRIG:SING') && [10, 27].includes(++sweeps) && job.child.kill('SIGKILL'),
    );
    devices.vna(socket);
  });
  const cwd = folderWith({ ...benchFile, vna: { ...benchFile.vna, address } });
  const folder = join(cwd, 'run');

  job = start(
    cwd,
    'measure',
    EXAMPLE,
    ...'--bench bench.yaml --scan 0,6 --angles -8:8:1 --out run'.split(' '),
  );
  await job.ended;
  const { record, readings } = await readRun(folder);
  expect([record.status, readings.length]).toEqual(['running', 7]);
  job = start(cwd, 'measure', '--resume', 'run');
  expect((await job.ended).code).toBeNull();

  const { code, json } = await runJson(scratchFolder(), 'measure', '--resume', folder);
  expect([code, json.cuts.map((cut) => Math.round(cut.measured.peakDeg))]).toEqual([0, [0, 6]]);
  const unbroken = scratchFolder();
  await measure(design, benchWith(), { folder: unbroken, scansDeg: [0, 6], anglesDeg: [...steps(-8, 8, 1)] });
  expect((await readRun(folder)).readings).toEqual((await readRun(unbroken)).readings);
});

it('stops the table on Ctrl-C, and resumes a cut that has no ARRAY', async () => {
  const { benchFile } = await virtualBench({ name: 'ideal' });
  const table = virtualRotator(0.01);
  const positioner = { driver: 'rotctld', address: await serve(table.device), stall: '60 s' };
  const cwd = folderWith({ vna: benchFile.vna, positioner });
  const job = start(
    cwd,
    ...'measure --bench bench.yaml --frequency 7.9GHz --angles 0:8:1 --out run'.split(' '),
  );
  await vi.waitUntil(() => table.azimuthDeg() > 0, { timeout: 60_000, interval: 5 });
  job.child.kill('SIGINT');
  expect(await job.ended).toMatchObject({
    code: 130,
    stderr: expect.stringContaining(
      '1 reading taken so far is kept in run; to go on: beambench measure --resume run',
    ),
  });
  const stoppedDeg = table.azimuthDeg();

  const mended = folderWith({
    vna: benchFile.vna,
    positioner: { ...positioner, address: benchFile.positioner.address },
  });
  const { json } = await runJson(mended, 'measure', '--resume', join(cwd, 'run'), '--bench', 'bench.yaml');
  expect(json.cuts).toMatchObject([{ frequencyHz: 7.9e9, file: join(cwd, 'run/cut_7.9GHz.csv') }]);
  expect(Math.abs(json.cuts[0].measured.peakDeg)).toBeLessThan(0.1);
  expect(table.azimuthDeg()).toBe(stoppedDeg);
});

it('guides a person through the standards at the terminal', async () => {
  const raw = errorBox(3);
  let fitted;
  const analyser = virtualAnalyser('nanovna', (parameter, hz) => raw(fitted, hz)[parameter.toLowerCase()]);
  const sweep = { start: '1 GHz', stop: '2 GHz', points: 5 };
  const cwd = folderWith({ vna: { driver: 'nanovna', address: await serve(analyser), ...sweep } });
  const { child, output, ended } = start(cwd, 'vna-cal', '--bench', 'bench.yaml', '--out', 'errors.json');
  for (const [name, asked] of Object.entries({ short: 'short', open: 'open', load: 'load', thru: 'Join' })) {
    await vi.waitUntil(() => output.stderr.includes(asked), { timeout: 60_000, interval: 5 });
    fitted = STANDARDS[name];
    child.stdin.write('\n');
  }
  expect((await ended).code).toBe(0);
  const terms = readCorrection({ name: 'errors.json', content: readFileSync(join(cwd, 'errors.json')) });
  const pad = [cx.of(0.3, -0.4), cx.of(0, 0.1), cx.of(0), cx.of(0)];
  const { s11, s21 } = correctForward(terms, raw(pad, terms.frequenciesHz));
  expect(Math.max(worstOff(s11, pad[0]), worstOff(s21, pad[1]))).toBeLessThan(1e-7);
});

it('corrects raw files from a folder of standards', async () => {
  const [cwd, raw, frequenciesHz] = [scratchFolder(), errorBox(2), steps(1e9, 2e9, 2.5e8)];
  function save(name, device) {
    const { s11, s21 } = raw(device, frequenciesHz);
    const s = cx.toArray(
      [...frequenciesHz].flatMap((_, i) => [cx.at(s11, i), cx.of(0), cx.at(s21, i), cx.of(0)]),
    );
    writeFileSync(join(cwd, name), writeTouchstone({ ports: 2, frequenciesHz, s, z0Ohm: [50, 50] }));
  }
  mkdirSync(join(cwd, 'kit'));
  for (const [name, device] of Object.entries(STANDARDS)) save(`kit/Cal ${name.toUpperCase()}-1.s2p`, device);
  save('forward.s2p', AMPLIFIER);
  save('back.s2p', AMPLIFIER.toReversed());

  expect((await runJson(cwd, 'vna-cal', '--standards', 'kit', '--out', 'errors.json')).json).toMatchObject({
    corrects: ['S11', 'S21'],
    points: 5,
  });
  const correct = (correction) =>
    runJson(cwd, 'correct', 'forward.s2p', 'back.s2p', '--correction', correction, '--out', 'amp.s2p');
  expect((await correct('errors.json')).json.method).toBe('two-port');
  const { s } = readNetwork({ name: 'amp.s2p', content: readFileSync(join(cwd, 'amp.s2p')) });
  expect(worstOff(s, ...[0, 2, 1, 3].map((i) => AMPLIFIER[i]))).toBeLessThan(1e-12);

  const antenna = [cx.of(0.3, -0.4), cx.of(0), cx.of(0), cx.of(0)];
  save('antenna.s2p', antenna);
  await runJson(cwd, 'correct', 'antenna.s2p', '--correction', 'errors.json', '--out', 'antenna.s1p');
  const onePort = readNetwork({ name: 'antenna.s1p', content: readFileSync(join(cwd, 'antenna.s1p')) });
  expect(worstOff(onePort.s, antenna[0])).toBeLessThan(1e-12);
  expect(await correct('forward.s2p')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('not a whole JSON file'),
  });
});

it.each([
  ['0:24:2', ['covers only 0° to 24°', 'steps of 2.0° are coarse']],
  ['-90:90:1', []],
])('says why the side lobes of a cut over %s may look too low', async (angles, expected) => {
  const { benchFile } = await virtualBench({ name: 'ideal' });
  const args = ['--bench', 'bench.yaml', '--scan', '12', '--angles', angles];
  const { code, stdout } = await run(folderWith(benchFile), 'measure', EXAMPLE, ...args);
  expect(code).toBe(0);
  expect(stdout.match(/covers only \S+ to [^,]+|steps of \S+ are coarse/g) ?? []).toEqual(expected);
});
