// Each result is held against that of the same bench when nothing changes.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readAntenna, readBench, writeBench } from '@beambench/formats';
import { measure, measureTable, readRun, tune } from '@beambench/procedures';
import { startVirtualAntenna } from '@beambench/virtual-bench';
import { describe, expect, it, onTestFinished } from 'vitest';
import { errorOf, JOBS } from '../../../tools/bench/drift-trials.js';
import { design, onUnsteadyBench } from '../../../tools/bench/unsteady-bench.js';
import { scratchFolder } from './benches.js';

const linesOf = (folder, file) =>
  readFileSync(join(folder, file), 'utf8')
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));

function stopAfter(readings) {
  const stop = new AbortController();
  return { signal: stop.signal, onProgress: (done) => done === readings && stop.abort() };
}

describe.each(['measure', 'states'])('%s', (name) => {
  const job = JOBS[name];
  let steady;
  const right = () => (steady ??= onUnsteadyBench({}, job));

  it('takes under 10 % more sweeps on a steady, noisy bench, and raises no alarm', () =>
    onUnsteadyBench({ noiseDb: -30 }, async (bench) => {
      await job(bench);
      const { record, readings } = await readRun(bench.folder);
      expect(bench.sweeps() / readings.length).toBeLessThan(1.1);
      expect(record.drift).toEqual({
        gainDb: 0,
        phaseDeg: 0,
        referenceSweeps: bench.sweeps() - readings.length,
      });
      expect(bench.warnings).toEqual([]);
    }));

  it('measures slow drift, removes it and records it', () =>
    onUnsteadyBench(
      { changeAt: (sweep) => ({ phaseDeg: 0.2 * sweep, gainDb: -0.005 * sweep }) },
      async (bench) => {
        expect(errorOf(await job(bench), await right()).phaseDeg).toBeLessThan(1);
        const { drift } = (await readRun(bench.folder)).record;
        expect(Math.abs(drift.phaseDeg - 0.2 * bench.sweeps())).toBeLessThan(1);
        expect(drift.gainDb).toBeCloseTo(-0.005 * bench.sweeps(), 1);
      },
    ));

  it('finds where a cable turned 40°, and removes that too', () =>
    onUnsteadyBench({ changeAt: (sweep) => ({ phaseDeg: sweep > 70 ? 40 : 0 }) }, async (bench) => {
      const found = await job(bench);
      expect(errorOf(found, await right()).phaseDeg).toBeLessThan(1);
      expect(bench.warnings).toEqual([
        expect.stringMatching(/^the signal jumped by -?0.\d dB and (39|40|41)° at reading 6\d\./),
      ]);
      // The logs alone give the same again.
      const sweeps = bench.sweeps();
      expect([await job(bench, { resume: true }), bench.sweeps()]).toEqual([found, sweeps]);
    }));

  it('stops when a channel dies, and retakes the readings in doubt once it is mended', () => {
    let isMended = false;
    return onUnsteadyBench(
      { changeAt: (sweep) => (sweep > 70 && !isMended ? { dead: 0 } : {}) },
      async (bench) => {
        await expect(job(bench)).rejects.toThrow('a channel has died');
        const { readings } = await readRun(bench.folder);
        expect(readings.length).toBeLessThan(68);
        expect(linesOf(bench.folder, 'set-aside.jsonl').at(-1)).toMatchObject({
          problem: expect.any(String),
        });
        isMended = true;
        expect(errorOf(await job(bench, { resume: true }), await right()).errorDb).toBeLessThan(-40);
      },
    );
  });

  it('refuses to resume after a cable has turned, and removes that if told to go on', () => {
    let phaseDeg = 0;
    return onUnsteadyBench({ changeAt: () => ({ phaseDeg }) }, async (bench) => {
      await expect(job(bench, stopAfter(70))).rejects.toThrow('aborted');
      phaseDeg = 40;
      await expect(job(bench, { resume: true })).rejects.toThrow('40° since the run stopped');
      expect((await readRun(bench.folder)).readings).toHaveLength(70);
      expect(
        errorOf(await job(bench, { resume: true, acceptDrift: true }), await right()).phaseDeg,
      ).toBeLessThan(1);
    });
  });
});

it('checks even the 16 sweeps of a plain calibration', async () => {
  const right = await onUnsteadyBench({}, JOBS.calibrate);
  const jumped = await onUnsteadyBench(
    { changeAt: (sweep) => ({ phaseDeg: sweep > 9 ? 40 : 0 }) },
    JOBS.calibrate,
  );
  expect(errorOf(jumped, right).phaseDeg).toBeLessThan(0.5);
  await expect(
    onUnsteadyBench({ changeAt: (sweep) => ({ gainDb: sweep > 9 ? -60 : 0 }) }, JOBS.calibrate),
  ).rejects.toThrow('a cable or a part has failed');
});

it('does not take a turntable that slips for drift', async () => {
  await expect(
    onUnsteadyBench({ changeAt: (sweep) => ({ slipDeg: sweep > 70 ? 1 : 0 }) }, JOBS.measure),
  ).rejects.toThrow('something has moved');
});

it('notices a board that has frozen in the reference state', () =>
  onUnsteadyBench({ changeAt: (sweep) => ({ isFrozen: sweep > 4 }) }, async (bench) => {
    const job = { folder: bench.folder, scansDeg: [0, 10], anglesDeg: [-10, 0, 10] };
    await expect(measure(design, bench.bench, job)).rejects.toThrow('no longer does as it is told');
    expect((await readRun(bench.folder)).readings).toEqual([]);
  }));

it('notices from power alone that a channel has died', async () => {
  const changeAt = (sweep) => (sweep > 42 ? { dead: 5 } : {});
  await expect(onUnsteadyBench({ changeAt }, JOBS.powerOnly)).rejects.toThrow(/a channel (that )?has died/);
});

it('ignores the phase of a receiver that gives none', async () => {
  const right = await onUnsteadyBench({}, JOBS.powerOnly);
  expect(errorOf(await onUnsteadyBench({ jitterDeg: 1000 }, JOBS.powerOnly), right).errorDb).toBeLessThan(
    -100,
  );
});

describe('a tunable antenna', () => {
  async function antennaBench(hand, design = 'dual-band') {
    const name = new URL(`../../../examples/antennas/${design}.yaml`, import.meta.url);
    const { antenna } = readAntenna({ name: 'antenna', content: readFileSync(name) });
    const virtual = await startVirtualAntenna(antenna, { hand });
    onTestFinished(virtual.close);
    let sweeps = 0;
    const access = { watch: ({ kind }) => (sweeps += Number(kind === 'sweep')) };
    const bench = { ...readBench({ name: 'bench.yaml', content: writeBench(virtual.benchFile) }), access };
    // The supply still gives what it is asked for, but none of it reaches the varactors.
    const cutBias = () => Object.assign(antenna, { maxVolts: 0 });
    return { bench, truth: virtual.truth, sweeps: () => sweeps, cutBias };
  }

  it('that was detuned is not mixed into a resumed table', async () => {
    let nearness = 0;
    const { bench, truth } = await antennaBench(() => nearness);
    const [stop, job] = [new AbortController(), { folder: scratchFolder(), sweeps: 6, size: 2 }];
    const onProgress = (_, done) => done === 3 && stop.abort();
    await expect(measureTable(bench, { ...job, signal: stop.signal, onProgress })).rejects.toThrow('aborted');
    const before = truth.resonancesHz([15, 15])[1];
    nearness = 0.1;
    expect(before - truth.resonancesHz([15, 15])[1]).toBeLessThan(10e6);
    await expect(measureTable(bench, { ...job, resume: true })).rejects.toThrow('detuned');
    nearness = 0;
    expect((await measureTable(bench, { ...job, resume: true })).sweeps).toHaveLength(6);
  });

  it.each([
    { sweeps: 6, size: 2 },
    { exhaustive: true, size: 3 },
  ])('whose bias lead comes off gets no table: %j', async (job) => {
    const { bench, cutBias } = await antennaBench(() => 0, 'contiguous');
    const onProgress = (_, done) => done === 3 && cutBias();
    await expect(measureTable(bench, { ...job, folder: scratchFolder(), onProgress })).rejects.toThrow(
      /the reading at 15 V, 15 V has changed.*the bias leads/,
    );
  });

  it('is tuned with no sweep for a reference, and resumes', async () => {
    const { bench, truth, sweeps } = await antennaBench(() => 0);
    const targetsHz = [800e6, 1950e6];
    expect((await tune(bench, { targetsHz })).sweeps).toBe(sweeps());

    const [stop, folder] = [new AbortController(), scratchFolder()];
    let seen = 0;
    const stopping = {
      ...bench,
      access: { watch: ({ kind }) => kind === 'sweep' && ++seen === 2 && stop.abort() },
    };
    await expect(tune(stopping, { targetsHz, folder, signal: stop.signal })).rejects.toThrow('aborted');
    const resumed = await tune(bench, { targetsHz, folder, resume: true });
    expect((await readRun(folder)).readings).toHaveLength(resumed.sweeps);
    truth.resonancesHz().forEach((hz, k) => expect(Math.abs(hz - targetsHz[k])).toBeLessThan(2e6));
  });
});
