import { appendFileSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readBench, writeBench } from '@beambench/formats';
import { measure, readRun } from '@beambench/procedures';
import { expect, it } from 'vitest';
import { design, scratchFolder, virtualBench } from './benches.js';

const PLAN = { scansDeg: [0, 6], anglesDeg: [-2, 0, 2, 4] };

/** A run that was stopped after this many readings. */
async function stoppedRun(readings, bench) {
  const [folder, stop] = [scratchFolder(), new AbortController()];
  const onProgress = (done) => done === readings && stop.abort();
  await expect(measure(design, bench, { ...PLAN, folder, signal: stop.signal, onProgress })).rejects.toThrow(
    'aborted',
  );
  const resume = (on = bench, changes = {}) =>
    measure(design, on, { ...PLAN, folder, resume: true, ...changes });
  return { folder, log: join(folder, 'readings.jsonl'), resume };
}

const ideal = async (imperfections) => (await virtualBench({ name: 'ideal', imperfections })).benchWith;

it.each([0, 3, 4, 7])(
  'finishes after %i readings and a torn line, on other ports, as if it had never stopped',
  async (readings) => {
    const bench = (await ideal())();
    const whole = scratchFolder();
    await measure(design, bench, { ...PLAN, folder: whole });
    const { folder, log, resume } = await stoppedRun(readings, bench);
    appendFileSync(log, '{"scanDeg":6,"targetDeg":4,"the');

    const progress = [];
    await resume((await ideal())(), { onProgress: (...counts) => progress.push(counts) });
    expect([progress[0], progress.length]).toEqual([[readings, 8, readings], 9 - readings]);
    expect(readdirSync(folder)).toEqual(readdirSync(whole));
    for (const file of ['readings.jsonl', 'scan_0.csv', 'scan_6.csv'])
      expect(readFileSync(join(folder, file), 'utf8')).toBe(readFileSync(join(whole, file), 'utf8'));
    expect((await readRun(folder)).record).toMatchObject({ status: 'done', resumedAt: [expect.any(String)] });
  },
);

it('mixes no readings of another job into a run', async () => {
  const benchWith = await ideal();
  const { log, resume } = await stoppedRun(3, benchWith());
  const before = readFileSync(log, 'utf8');
  await expect(resume(benchWith(), { anglesDeg: [-2, 0, 2, 5] })).rejects.toThrow(
    'anglesDeg.3 was 4 and is now 5',
  );
  await expect(resume(benchWith({ vna: { points: 5 } }))).rejects.toThrow(
    'bench.vna.points was 3 and is now 5',
  );
  expect(readFileSync(log, 'utf8')).toBe(before);
  appendFileSync(log, before);
  await expect(resume()).rejects.toThrow('line 4: this is not the reading that belongs there');
  writeFileSync(log, `nonsense\n${before}`);
  await expect(resume()).rejects.toThrow('line 1: this is not a reading');
});

it('notices that the table has lost its zero, and goes on only if told to', async () => {
  const { folder, resume } = await stoppedRun(3, (await ideal())());
  const turned = (await ideal({ mountErrorDeg: 2 }))();
  await expect(resume(turned)).rejects.toThrow(/the reading at 0° for the scan of 0° has changed by -\d/);
  expect((await readRun(folder)).readings).toHaveLength(3);
  await resume(turned, { acceptDrift: true });
  expect((await readRun(folder)).readings).toHaveLength(8);
});

it('does not take noise for drift', async () => {
  const { resume } = await stoppedRun(3, (await ideal({ noiseDb: 10 }))());
  expect(await resume()).toHaveLength(2);
});

it('lets one job at a time write to a run', async () => {
  let second;
  const running = await stoppedRun(1, (await ideal())());
  await running.resume(undefined, {
    onProgress: () => (second ??= running.resume().catch((error) => error.message)),
  });
  expect(await second).toContain('is still writing to');
});

it('cuts a finished run at other frequencies, with the bench gone', async () => {
  const { benchWith, close } = await virtualBench({ name: 'ideal' });
  const folder = scratchFolder();
  await measure(design, benchWith(), { ...PLAN, folder });
  await close();
  const cuts = await measure(design, benchWith(), {
    ...PLAN,
    folder,
    resume: true,
    frequenciesHz: [7.82e9, 7.98e9],
  });
  expect(cuts.map(({ file }) => file)).toEqual(
    ['0_7.821', '0_7.979', '6_7.821', '6_7.979'].map((name) => join(folder, `scan_${name}GHz.csv`)),
  );
  const { re, im } = (await readRun(folder)).readings[7];
  expect(cuts[3].pattern.levelDb[3]).toBeCloseTo(20 * Math.log10(Math.hypot(re[2], im[2])), 9);
});

it('has a person turn the table to each angle only once', async () => {
  const { benchFile } = await virtualBench({ name: 'ideal' });
  const bench = readBench({
    name: 'bench.yaml',
    content: writeBench({ ...benchFile, positioner: { driver: 'manual' } }),
  });
  const asked = [];
  const access = { prompt: async (message) => void asked.push(message) };
  const cuts = await measure(design, { ...bench, access }, { ...PLAN, folder: scratchFolder() });
  expect(asked).toEqual(PLAN.anglesDeg.map((angleDeg) => `Turn the table to ${angleDeg}°`));
  expect(cuts.map(({ pattern }) => [...pattern.thetaDeg])).toEqual([PLAN.anglesDeg, PLAN.anglesDeg]);
  // This table never moved, so only the beam can have changed the level.
  expect(cuts[0].pattern.levelDb[3] - cuts[1].pattern.levelDb[3]).toBeGreaterThan(10);
});

it('has a person swap boards only once for each scan, though the table is turned by hand too', async () => {
  const { benchFile } = await virtualBench({ name: 'ideal' });
  const byHand = { positioner: { driver: 'manual' }, beamformer: { driver: 'manual', channels: 12 } };
  const bench = readBench({ name: 'bench.yaml', content: writeBench({ ...benchFile, ...byHand }) });
  const asked = [];
  const access = { prompt: async (message) => void asked.push(message) };
  await measure(design, { ...bench, access }, { ...PLAN, folder: scratchFolder() });
  expect(asked.map((message) => (message.startsWith('Turn') ? 't' : 'B')).join('')).toBe('BttttBtttt');
});

it('leaves the record of a run as it was after a request that is refused', async () => {
  const { folder, resume } = await stoppedRun(3, (await ideal())());
  await resume();
  const { record } = await readRun(folder);
  const slip = { frequenciesHz: [5e9], arguments: { frequency: [5e9] } };
  await expect(resume(undefined, slip)).rejects.toThrow('no nearer to 5 GHz');
  expect((await readRun(folder)).record).toEqual(record);
});
