import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readBench, writeBench, writeCorrection } from '@beambench/formats';
import { cx } from '@beambench/kernel';
import { measureStandards, withInstruments } from '@beambench/procedures';
import { serveDevice, virtualAnalyser, virtualPrologix } from '@beambench/virtual-bench';
import { pino } from 'pino';
import { expect, it, onTestFinished } from 'vitest';
import { errorBox, STANDARDS, worstOff } from '../../rf/test/error-box.js';
import { scratchFolder } from './benches.js';

const SCPI = ['keysight-ena', 'keysight-pna', 'rohde-schwarz', 'copper-mountain'];
const DRIVERS = [...SCPI, 'librevna', 'nanovna', 'nanovna-v2', 'litevna'];

async function benchAround(device, keys, query = '') {
  const { address, close } = await serveDevice(device);
  onTestFinished(close);
  const vna = {
    address: address + query,
    start: '700 MHz',
    stop: '2.3 GHz',
    points: 5,
    timeout: '30 s',
    ...keys,
  };
  const folder = scratchFolder();
  return {
    folder,
    bench: readBench({ name: join(folder, 'bench.yaml'), content: writeBench({ version: 1, vna }) }),
  };
}

const withVna = (bench, job) =>
  withInstruments(bench, ['vna'], pino({ enabled: false }), ({ vna }) => job(vna));

it.each([...DRIVERS.map((driver) => [driver, '']), ...SCPI.map((driver) => [driver, '?gpib=16'])])(
  'reads from a %s%s what is connected now, point by point',
  async (driver, query) => {
    let gain = 0;
    const truth = (parameter, hz) => cx.polar(parameter === 'S11' ? gain : gain / 2, hz / 1e8);
    const analyser = virtualAnalyser(driver, (parameter, hz) =>
      cx.toArray(Array.from(hz, (f) => truth(parameter, f))),
    );
    // More than one scan of the shell, and more than one read of the FIFO.
    const { bench } = await benchAround(
      query ? virtualPrologix({ 16: analyser }) : analyser,
      { driver, points: 321, ...(/v2|lite/.test(driver) ? {} : { readTwice: true }) },
      query,
    );
    await withVna(bench, async (vna) => {
      await vna.prepare(['S11']);
      const hz = [...(await vna.prepare(['S21', 'S11']))];
      expect(hz).toEqual(Array.from({ length: 321 }, (_, i) => 700e6 + 5e6 * i));
      for (gain of [0.3, 0.9]) {
        const [s21, s11] = await vna.sweep();
        expect(worstOff(s21, ...hz.map((f) => truth('S21', f)))).toBeLessThan(1e-8);
        expect(worstOff(s11, ...hz.map((f) => truth('S11', f)))).toBeLessThan(1e-8);
      }
    });
  },
);

/** A raw analyser, and a person who fits what each prompt asks for, but for the prompts in `slips`. */
async function rawBench(driver, slips = []) {
  const raw = errorBox(1, 0.002);
  const port = { fitted: STANDARDS.load, asked: [], warnings: [] };
  const device = virtualAnalyser(
    driver,
    (parameter, hz) => raw(port.fitted, hz)[parameter === 'S11' ? 's11' : 's21'],
  );
  const { folder, bench } = await benchAround(device, { driver, correction: 'errors.json' });
  const prompt = async (message) => {
    const name = /short|open|load/.exec(message)?.[0] ?? 'thru';
    if (!slips.includes(port.asked.length)) port.fitted = STANDARDS[name];
    port.asked.push(name);
  };
  const accessed = { ...bench, access: { prompt, warn: (message) => port.warnings.push(message) } };
  const correct = async (options) =>
    writeFileSync(join(folder, 'errors.json'), writeCorrection(await measureStandards(accessed, options)));
  return { port, bench: accessed, correct };
}

it.each(['nanovna-v2', 'nanovna', 'keysight-ena'])(
  'guides a correction of a %s, which its BENCH file then applies',
  async (driver) => {
    const { port, bench, correct } = await rawBench(driver);
    await expect(withVna(bench, () => undefined)).rejects.toThrow('make it with vna-cal');
    await correct({ isolation: true });
    expect(port.asked).toEqual(['short', 'open', 'load', 'load', 'thru']);

    port.fitted = [cx.of(0.3, -0.4), cx.of(0, 0.1), cx.of(0), cx.of(0)];
    const [s21, s11] = await withVna(bench, (vna) => vna.prepare(['S21', 'S11']).then(() => vna.sweep()));
    expect(Math.max(worstOff(s11, port.fitted[0]), worstOff(s21, port.fitted[1]))).toBeLessThan(1e-7);
    expect(port.warnings).toEqual([]);
  },
);

it('asks again after a slip, for that step alone', async () => {
  const { port, correct } = await rawBench('litevna', [1, 6]);
  await correct();
  expect(port.asked).toEqual(['short', 'open', 'load', 'short', 'open', 'load', 'thru', 'thru']);
  expect(port.warnings).toEqual([expect.stringContaining('read alike'), expect.stringContaining('the thru')]);
});

it('never gives a reading that the correction does not cover, and warns of a raw one', async () => {
  const { port, bench, correct } = await rawBench('nanovna-v2');
  await correct({ onePort: true });
  const prepared = (changes, parameter) =>
    withVna({ ...bench, vna: { ...bench.vna, ...changes } }, (vna) => vna.prepare([parameter]));
  await expect(prepared({}, 'S21')).rejects.toThrow('errors.json corrects only S11, not S21');
  await expect(prepared({ points: 9 }, 'S11')).rejects.toThrow('none at 900 MHz');
  await prepared({ correction: undefined }, 'S11');
  expect(port.warnings).toEqual([expect.stringContaining('sends raw readings')]);
});

it.each([
  [
    { vna: { driver: 'nanovna', address: 'serial://COM3', start: '7 GHz', stop: '8 GHz' } },
    'a nanovna ends at 2.7 GHz',
  ],
  [{ vna: { driver: 'litevna', address: 'serial://COM3' } }, '"vna.start" is missing'],
  [{ positioner: { driver: 'grbl', address: 'serial://COM3' } }, '"positioner.minDeg" is missing'],
])('refuses the BENCH entry %j', (entry, message) => {
  expect(() => readBench({ name: 'bench.yaml', content: writeBench({ version: 1, ...entry }) })).toThrow(
    message,
  );
});
