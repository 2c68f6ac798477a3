import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readCalibration, toArrayFile } from '@beambench/formats';
import {
  calibrate,
  compare,
  diagnose,
  measure,
  phaseTable,
  search,
  steer,
  synthesize,
} from '@beambench/jobs';
import * as procedures from '@beambench/procedures';
import { describe, expect, it } from 'vitest';
import { design, scratchFolder, virtualBench } from '../../procedures/test/benches.js';
import { cutShort } from './runs.js';

const array = toArrayFile(design);
const FAULTY = { array, bench: 'virtual:faulty' };
const inScratch = () => ({ runs: scratchFolder() });

/** Channel 9 of virtual:faulty is reversed, which 32 steps of 5.625° undo. */
function expectUndone({ channels }) {
  expect(Math.abs(channels[8].phaseCode - 32)).toBeLessThan(3);
}

describe('a result is an input', () => {
  it('from calibrate to steer', async () => {
    const calibration = await calibrate(FAULTY, inScratch());
    expect(calibration).toMatchObject({ virtual: true, unmet: true });
    expectUndone(await steer({ ...FAULTY, scanDeg: 0, calibration }));
  });

  it('from measure to compare and diagnose, and from there to steer', async () => {
    const { benchFile: bench } = await virtualBench({ name: 'faulty', isInstant: true });
    const measured = await measure({ array, bench, scansDeg: [0, 9], angles: '-60:60:3' }, inScratch());
    const calibration = await diagnose({ array, cuts: measured, scansDeg: [0, 9] });
    expect(calibration).toMatchObject({ reliable: true, virtual: true, calibration: { virtual: true } });
    expectUndone(await steer({ array, bench, scanDeg: 0, calibration }));

    const against = { simulated: array, scanDeg: 9 };
    const compared = await compare({ measured: measured.cuts[1], ...against });
    expect([Math.round(compared.measured.peakDeg), compared.virtual]).toEqual([9, true]);
    await expect(compare({ measured, ...against })).rejects.toThrow('several cuts; give one of them');
  });

  it('but an unreliable diagnosis only if it was forced', async () => {
    const { benchFile: bench } = await virtualBench({ name: 'ideal', isInstant: true });
    const cuts = await measure({ array, bench, scansDeg: 6, angles: '-60:60:3' }, inScratch());
    expect((await compare({ measured: cuts, simulated: array, scanDeg: 6 })).measured.peakDeg).toBeCloseTo(
      6,
      0,
    );
    const steerBy = async (force) =>
      steer({
        array,
        bench,
        scanDeg: 0,
        calibration: await diagnose({ array, cuts, scansDeg: 6, negatePhase: true, force }),
      });
    await expect(steerBy(false)).rejects.toThrow('this diagnosis is not reliable');
    expect((await steerBy(true)).leftOut).toEqual(['state errors']);
  });

  it('from search and synthesize to steer', async () => {
    const found = await search({ groups: '2:3,3:3' });
    const table = await synthesize({ array: found, scansDeg: [5] });
    const steered = await steer({ array: found, bench: 'virtual:ideal', scanDeg: 5, table });
    expect([steered.channels.length, Math.round(steered.peakDeg), steered.taper]).toEqual([
      6,
      5,
      "the beam table's",
    ]);
  });
});

it('says when steering leaves a transmitter on', async () => {
  const { benchFile: passive } = await virtualBench({ isInstant: true });
  // The stand-in knows no command for a transmitter, so one that it does know stands for it.
  const { latch } = passive.beamformer;
  const active = { ...passive, beamformer: { ...passive.beamformer, enable: latch, safe: latch } };
  expect((await steer({ array, bench: active, scanDeg: 0 })).transmitting).toBe(true);
  expect((await steer({ array, bench: passive, scanDeg: 0 })).transmitting).toBeUndefined();
});

it("marks a virtual bench's calibration, and warns when it meets a bench that is not virtual", async () => {
  const { benchFile } = await virtualBench({ isInstant: true });
  const real = { ...benchFile, virtual: undefined };
  const [made, own] = [
    await calibrate({ array, bench: benchFile }, inScratch()),
    await calibrate({ array, bench: real }, inScratch()),
  ].map(({ calibration }) => calibration);
  const isVirtual = (name) => readCalibration({ name, content: readFileSync(name) }).virtual;
  expect([isVirtual(made), isVirtual(own)]).toEqual([true, undefined]);

  const warned = {
    virtual: true,
    warnings: expect.arrayContaining([expect.stringContaining('made on a virtual')]),
  };
  expect(await steer({ array, bench: real, scanDeg: 0, calibration: made })).toMatchObject(warned);
  expect(await measure({ array, bench: real, angles: 0, calibration: made }, inScratch())).toMatchObject(
    warned,
  );
  expect(await steer({ array, bench: benchFile, scanDeg: 0, calibration: made })).not.toHaveProperty(
    'warnings',
  );
  expect(await steer({ array, bench: real, scanDeg: 0, calibration: own })).not.toHaveProperty('virtual');
});

describe('a run resumes with no other input', () => {
  it('of calibrate, with its distance and its states', async () => {
    const given = { array: design, bench: 'virtual:ideal', distanceM: 7.5, states: true, scansDeg: [6] };
    const whole = await calibrate(given, inScratch());
    cutShort(whole.run, whole.sweeps - 5);
    const copy = join(scratchFolder(), 'copy.json');
    const resumed = await calibrate({ resume: whole.run, out: copy });
    expect(resumed).toMatchObject({ sweeps: whole.sweeps, distanceM: 7.5, calibration: copy });
    expect(existsSync(copy)).toBe(true);
  });

  it('that a procedure made', async () => {
    const bench = (await virtualBench({ name: 'ideal', isInstant: true })).benchWith();
    const [board, cuts] = [scratchFolder(), scratchFolder()];
    await procedures.calibrate(design, bench, { folder: board, isPowerOnly: true, angleDeg: 3 });
    await procedures.measure(design, bench, { folder: cuts, scansDeg: [6], anglesDeg: [2, 4, 6, 8, 10] });
    for (const folder of [board, cuts]) cutShort(folder, 3);
    expect((await calibrate({ resume: board })).sweeps).toBe(4 * 12);
    expect(Math.round((await measure({ resume: cuts })).cuts[0].measured.peakDeg)).toBe(6);
  });
});

it('writes nothing in a dry run', async () => {
  const runs = scratchFolder();
  const dry = { ...FAULTY, dryRun: true };
  expect((await measure({ ...dry, scansDeg: [0, 6], angles: '-10:10:1' }, { runs })).readings).toBe(42);
  expect((await calibrate({ ...dry, out: join(runs, 'new/table.json') }, { runs })).dryRun).toBe(true);
  expect(readdirSync(runs)).toEqual([]);
});

it("never lets calibrate's copy replace its ARRAY", async () => {
  const [runs, path] = [scratchFolder(), join(scratchFolder(), 'array.json')];
  writeFileSync(path, JSON.stringify(array));
  await expect(calibrate({ ...FAULTY, array: path, out: path }, { runs })).rejects.toThrow('is an input');
  expect(readdirSync(runs)).toEqual([]);
});

it('makes a phase table from an uploaded folder', async () => {
  const files = [0, 5, 10].map((volts) => ({
    name: `${volts}V.s2p`,
    text: `# GHz S MA R 50\n${[5, 6].map((ghz) => `${ghz} 0 0 0.5 ${12 * volts} 0 0 0 0\n`).join('')}`,
  }));
  const { settings } = await phaseTable({
    folder: { name: 'sweep', files },
    frequencyHz: 5.5e9,
    phasesDeg: [90],
  });
  expect(settings[0].volts).toBeCloseTo(7.5);
});

it('warns that a short range flatters the side lobes of a measurement', async () => {
  const { benchFile } = await virtualBench({ name: 'ideal', distanceM: 7.5, isInstant: true });
  const { warnings } = await measure({ array, bench: benchFile, angles: '-30:30:2' }, inScratch());
  expect(warnings).toEqual([expect.stringMatching(/reads too low; in the far field it is -21\.\d+ dB/)]);
});

it('writes the copy of a calibration that was asked for, when that is resumed', async () => {
  const [host, out, stop] = [inScratch(), join(scratchFolder(), 'copy.json'), new AbortController()];
  const progress = (_, done) => done === 5 && stop.abort();
  await expect(
    calibrate({ array, bench: 'virtual:ideal', out }, { ...host, progress, signal: stop.signal }),
  ).rejects.toThrow();
  expect(existsSync(out)).toBe(false);
  await calibrate({ resume: join(host.runs, readdirSync(host.runs)[0]) });
  expect(existsSync(out)).toBe(true);
});
