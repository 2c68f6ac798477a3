import { readdirSync } from 'node:fs';
import { basename } from 'node:path';
import { Duplex, PassThrough } from 'node:stream';
import { compareCuts } from '@beambench/analysis';
import { openLink } from '@beambench/instruments';
import {
  dbToAmplitude,
  fromPolar,
  magnitudes,
  phasesRad,
  radians,
  simulateCut,
  steps,
} from '@beambench/kernel';
import { measure, measureAntenna, readRun, steer } from '@beambench/procedures';
import { serveDevice } from '@beambench/virtual-bench';
import { expect, it, onTestFinished } from 'vitest';
import { design, scratchFolder, virtualBench } from './benches.js';

const anglesDeg = [...steps(-60, 60, 1.5)];

async function triggerSource(address) {
  const link = await openLink(address, { name: 'VNA' });
  onTestFinished(() => link.close());
  return link.ask(':TRIG:SOUR?\n', (received) => /^(.+)\n/.exec(received.toString())?.[1]);
}

it('measures on a perfect bench just what the quantised weights simulate', async () => {
  const { benchWith } = await virtualBench({ name: 'ideal' });
  const cuts = await measure(design, benchWith(), { folder: scratchFolder(), scansDeg: [-7, 12], anglesDeg });
  for (const { beam, pattern } of cuts) {
    const result = compareCuts(pattern, simulateCut(beam));
    expect(result.straySignalDb).toBeLessThan(-100);
    expect(Math.abs(result.measured.peakDeg - beam.scanDeg)).toBeLessThan(0.3);
  }
});

it("finds the bench's hidden errors, and no others", async () => {
  const { benchWith, truth } = await virtualBench({
    seed: 7,
    imperfections: { noiseDb: -120, mountErrorDeg: -1.2 },
  });
  const [{ beam, pattern }] = await measure(design, benchWith(), {
    folder: scratchFolder(),
    scansDeg: [6],
    anglesDeg,
  });
  const weights = fromPolar(
    magnitudes(beam.weights).map((size, i) => size * dbToAmplitude(truth.channelErrors[i].gainDb)),
    phasesRad(beam.weights).map((phase, i) => phase + radians(truth.channelErrors[i].phaseDeg)),
  );
  const withErrors = compareCuts(pattern, simulateCut({ ...beam, weights }));
  expect(withErrors.pointingOffsetDeg).toBeCloseTo(-1.2, 3);
  expect(withErrors.straySignalDb).toBeLessThan(-90);
  expect(compareCuts(pattern, simulateCut(beam)).straySignalDb).toBeGreaterThan(-60);
});

it('records the run, gives the same for the same seed, and never writes over one', async () => {
  const runs = [];
  for (const folder of [scratchFolder(), scratchFolder()]) {
    const { benchWith, benchFile } = await virtualBench({ seed: 3 });
    const job = () => measure(design, benchWith(), { folder, scansDeg: [0], anglesDeg: [0, 1, 2] });
    await job();
    await expect(job()).rejects.toThrow('already holds a run');
    expect(await triggerSource(benchFile.vna.address)).toBe('INT');
    runs.push(await readRun(folder));
  }
  expect(runs[0].record).toMatchObject({
    version: 1,
    status: 'done',
    instruments: { vna: expect.stringContaining('E5071B') },
  });
  expect(runs[0].readings.map(({ thetaDeg }) => thetaDeg)).toEqual([0, 1, 2]);
  expect(runs[1].readings).toEqual(runs[0].readings);
});

it('names a VNA that falls silent, keeps the readings, and still hands the panel back', async () => {
  const { benchWith, benchFile, devices } = await virtualBench();
  const replies = new PassThrough();
  const served = await serveDevice((socket) => {
    replies.pipe(socket);
    devices.vna(Duplex.from({ readable: socket, writable: replies }));
  });
  onTestFinished(served.close);
  const folder = scratchFolder();
  const bench = benchWith({ vna: { address: served.address, timeout: '1 s' } });
  const onProgress = (done) => done === 5 && replies.unpipe();

  await expect(measure(design, bench, { folder, scansDeg: [0], anglesDeg, onProgress })).rejects.toThrow(
    `the VNA (keysight-ena at ${served.address}) did not answer "*OPC?"`,
  );
  const { record, readings } = await readRun(folder);
  expect([record.status, readings.length]).toEqual(['failed', 5]);
  expect(readdirSync(folder)).toContain('scan_0_partial.csv');
  expect(await triggerSource(benchFile.vna.address)).toBe('INT');
});

it.each([
  [{ positioner: { maxDeg: 50 } }, 'may travel from -180° to 50°'],
  [{ vna: { start: '1 GHz', stop: '2 GHz' } }, "no nearer to the array's 7.9 GHz"],
])('takes no reading on a bench that cannot do the job (%#)', async (changes, message) => {
  const [folder, { benchWith }] = [scratchFolder(), await virtualBench()];
  await expect(measure(design, benchWith(changes), { folder, scansDeg: [0], anglesDeg })).rejects.toThrow(
    message,
  );
  expect((await readRun(folder)).readings).toEqual([]);
  // The folder is free for the next try.
  expect(await measure(design, benchWith(), { folder, scansDeg: [0], anglesDeg: [0] })).toHaveLength(1);
});

it('measures a beam that is already set, and says when the sweep misses a frequency', async () => {
  const { benchWith } = await virtualBench({ name: 'ideal' });
  const { beam } = await steer(design, benchWith(), { scanDeg: 9 });
  const warnings = [];
  const bench = { ...benchWith(), beamformer: undefined, access: { warn: (text) => warnings.push(text) } };
  const cuts = await measureAntenna(bench, {
    folder: scratchFolder(),
    anglesDeg,
    frequenciesHz: [7.9e9, 7.85e9],
  });
  expect(cuts.map(({ file }) => basename(file))).toEqual(['cut_7.9GHz.csv', 'cut_7.821GHz.csv']);
  expect(warnings).toEqual(['the sweep has no point at 7.85 GHz, so the cut is at 7.821 GHz']);
  expect(compareCuts(cuts[0].pattern, simulateCut(beam)).straySignalDb).toBeLessThan(-100);
});

it('steers only a board that fits the array, and hears the board refuse', async () => {
  const { benchWith } = await virtualBench();
  await expect(steer(design, benchWith({ beamformer: { channels: 16 } }), { scanDeg: 0 })).rejects.toThrow(
    '12 phase shifters',
  );
  await expect(steer(design, benchWith({ beamformer: { firstChannel: 0 } }), { scanDeg: 0 })).rejects.toThrow(
    'ERR no such channel',
  );
});
