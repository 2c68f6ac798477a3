import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { readAntenna, readBiasTable } from '@beambench/formats';
import { antenna, fit, lookup, pifa, table, tune } from '@beambench/jobs';
import { startVirtualAntenna } from '@beambench/virtual-bench';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';

const scratch = mkdtempSync(join(tmpdir(), 'beambench-tuning-'));
afterAll(() => rmSync(scratch, { recursive: true }));

const bench = 'virtual:dual-band';
const targets = [850e6, '1.95 GHz'];
const text = (...path) => readFileSync(join(scratch, ...path), 'utf8');
const design = readAntenna({
  name: 'dual-band.yaml',
  content: readFileSync(new URL('../../../examples/antennas/dual-band.yaml', import.meta.url)),
});

/** Runs a bench job into `name`, and stops it once it has made so many sweeps. */
async function interrupted(job, input, name, sweeps) {
  const [stop, out] = [new AbortController(), join(scratch, name)];
  const watch = ({ kind }) => kind === 'sweep' && --sweeps === 0 && stop.abort();
  await expect(job({ bench, ...input, out }, { signal: stop.signal, watch })).rejects.toThrow();
  return out;
}

function forgetArguments(folder) {
  const { arguments: _, ...record } = JSON.parse(readFileSync(join(folder, 'run.json'), 'utf8'));
  writeFileSync(join(folder, 'run.json'), JSON.stringify(record));
}

describe('a table from a virtual bench', () => {
  let made;
  beforeAll(async () => {
    const asked = { size: 3, sweeps: 8, verify: 1, carriers: ['2', [17, 4]], matchDb: 0.5, seed: 4 };
    made = await table({ resume: await interrupted(table, asked, 'table', 4) });
  });

  it('was resumed with all that it had been asked', () => {
    expect(made).toMatchObject({ sweeps: 8, entries: 9, verification: { entries: 1 }, virtual: true });
    expect(made.carriers.map(({ carriers, covered }) => [carriers, covered])).toEqual([
      [[2], true],
      [[17, 4], true],
    ]);
  });

  it('is looked up and tuned from, and its voltages give the targets on the antenna itself', async () => {
    const { truth, close } = await startVirtualAntenna(design.antenna, { seed: 4 });
    onTestFinished(close);
    const missHz = (volts) =>
      Math.max(...truth.resonancesHz(volts).map((hz, k) => Math.abs(hz - [850e6, 1950e6][k])));
    const found = await lookup({ table: made, targets });
    const tuned = await tune({ bench, seed: 4, table: made, targets });
    expect([found.virtual, tuned.virtual, tuned.warnings]).toEqual([true, true, undefined]);
    expect(missHz(found.settings)).toBeLessThan(3e6);
    expect(missHz(tuned.volts)).toBeLessThan(2e6);
    expect(tuned.sweeps).toBeLessThanOrEqual(2);
  });

  it('says so in every export, and in a table that is made again from its sweeps', async () => {
    const value = readBiasTable({ name: 'table.json', content: text('table', 'table.json') });
    for (const name of ['export.h', 'export.csv', 'export.json'])
      await lookup({ table: value, out: join(scratch, name), dacBits: 12, dacVolts: 30 });
    expect(text('export.h')).toContain('/* Made on a virtual bench.');
    expect(text('export.csv')).toMatch(/^.*,virtual\n.*,1\n/);
    expect(JSON.parse(text('export.json')).virtual).toBe(true);

    const bandsHz = ['650MHz:1.1GHz', [1.6e9, 2.35e9]];
    const again = await table({
      folder: join(scratch, 'table', 'sweeps'),
      bandsHz,
      size: 2,
      out: join(scratch, 'again'),
    });
    expect([again.virtual, JSON.parse(text('again', 'table.json')).virtual]).toEqual([true, true]);
  });

  it('is warned of on a bench that is not virtual, whose result is still its own', async () => {
    const { benchFile, close } = await startVirtualAntenna(design.antenna);
    onTestFinished(close);
    const out = join(scratch, 'real');
    const tuned = await tune({
      bench: { ...benchFile, virtual: undefined },
      table: made,
      targets,
      release: true,
      out,
    });
    expect(tuned.warnings).toEqual([expect.stringContaining('the bias table was made on a virtual bench')]);
    expect(tuned.virtual).toBeUndefined();
    expect(text('real', 'tuning.json') + text('real', 'tuned-S11.s1p')).not.toContain('virtual');
  });

  it('gives a fitted circuit that says so too, as a result and as a file', async () => {
    const [folder, out] = [join(scratch, 'table', 'sweeps'), join(scratch, 'fitted.yaml')];
    const fitted = await fit({ antenna: 'dual-band', folder, free: ['low.outerMm'], out });
    const [chained, stored] = await Promise.all(
      [fitted, out].map((given) => antenna({ antenna: given, bias: [3, 3] })),
    );
    expect(chained).toEqual(stored);
    expect(chained.virtual).toBe(true);
    expect(chained.states).not.toEqual((await antenna({ antenna: 'dual-band', bias: '3V,3V' })).states);
  });
});

it('resumes a tuning with its carriers, and says in its file that it is virtual', async () => {
  const resume = await interrupted(tune, { carriers: 'B17+B2', release: true }, 'tune', 2);
  expect(await tune({ resume })).toMatchObject({ targetsHz: [725e6, 1960e6], covered: false, held: false });
  expect(JSON.parse(text('tune', 'tuning.json')).virtual).toBe(true);
});

it('resumes runs whose records have no arguments', async () => {
  const tuning = await interrupted(tune, { targets, toleranceHz: 5e6, seed: 2 }, 'old-tune', 2);
  const grid = await interrupted(table, { size: 3, exhaustive: true }, 'old-table', 3);
  [tuning, grid].forEach(forgetArguments);
  expect(await tune({ resume: tuning })).toMatchObject({
    targetsHz: [850e6, 1950e6],
    statuses: ['tuned', 'tuned'],
  });
  expect(await table({ resume: grid })).toMatchObject({ sweeps: 9, entries: 9 });
});

it('writes nothing in a dry run', async () => {
  const [out, runs] = [join(scratch, 'dry'), join(scratch, 'runs')];
  expect(await tune({ bench, targets, out, dryRun: true })).toMatchObject({ dryRun: true });
  expect(await table({ bench, dryRun: true }, { runs })).toMatchObject({ readings: 40 });
  expect([out, runs].filter(existsSync)).toEqual([]);
});

it('tells of tracking as progress, and not as warnings', async () => {
  const told = [];
  const tuned = await tune({ bench, targets, track: 0.001 }, { progress: (...line) => told.push(line) });
  expect(told[0]).toEqual([
    'tracking',
    expect.any(Number),
    Infinity,
    expect.stringMatching(/MHz at .* V \(tuned\)/),
  ]);
  expect(tuned.warnings).toBeUndefined();
});

it('refuses a folder of sweeps with a bench, and neither', async () => {
  await expect(table({ folder: scratch, bench })).rejects.toThrow('folder cannot be used with bench');
  await expect(table({})).rejects.toThrow('give --bench, or a folder of sweeps');
});

it('cuts a PIFA for a band, and writes no curves for a band that is too wide', async () => {
  const { innerMm, outerMm } = await pifa({ bandHz: [0.8e9, 1e9] });
  const lengthMm = innerMm + outerMm;
  const { lowestHz, highestHz } = await pifa({ lengthMm, position: outerMm / lengthMm });
  expect([lowestHz, highestHz].map((hz) => Math.round(hz / 1e6))).toEqual([800, 1000]);
  const out = join(scratch, 'wide.svg');
  expect(await pifa({ bandHz: '0.5-2GHz', out })).toMatchObject({ unmet: true, problem: expect.any(String) });
  expect(existsSync(out)).toBe(false);
});
