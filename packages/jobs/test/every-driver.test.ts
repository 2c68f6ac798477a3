// Each driver in the BENCH schema has a row here, and runs against its stand-in.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { bias, measure, simulate } from '@beambench/jobs';
import { describe, expect, it, onTestFinished } from 'vitest';
import { scratchFolder } from '../../procedures/test/benches.js';

const at = (name) => ({ address: `serial:///no/such/${name}`, timeout: '60 s' });
const array = (frequency) => ({
  version: 1,
  frequency,
  spacing: 0.5,
  feed: { kind: 'grouped', order: [1, 1, 1, 1] },
});
const loads = (...outputs) =>
  outputs.map((output, i) => ({ name: `v${i}`, output, maxVolts: 12, slewVoltsPerSecond: 1e4 }));
const LIMITS = { minDeg: -90, maxDeg: 90 };
const SWEEP = { start: '27 GHz', stop: '29 GHz', points: 3 };
const DAC = { driver: 'ad5504', ...at('dac'), select: 10, rangeVolts: 30, channels: loads(...'ABCD') };

const BOARDS = [
  {
    driver: 'text-board',
    ...at('board'),
    channels: 4,
    reply: 'OK',
    phase: { command: 'P {channel} {code}', bits: 8 },
  },
  { driver: 'adar1000', ...at('board'), channels: 4, select: 10 },
  { driver: 'shift-register', ...at('board'), channels: 4, phase: { part: 'maps-010166', latch: 9 } },
  { driver: 'voltage-controlled', phase: { frequency: '28 GHz', volts: [0, 12], degrees: [0, 400] } },
  { driver: 'mini-circuits', ...at('board'), channels: 4, model: 'RC4DAT-40G-30' },
  { driver: 'manual', channels: 4 },
];
const VNAS = ['keysight-ena', 'keysight-pna', 'rohde-schwarz', 'copper-mountain', 'librevna'];
/** These must be given a sweep, and cannot reach 28 GHz. */
const SMALL_VNAS = ['nanovna', 'nanovna-v2', 'litevna'];
const POSITIONERS = [
  { driver: 'rotctld', ...at('table'), poll: '1 ms' },
  { driver: 'grbl', ...at('table'), ...LIMITS, zero: 'home', poll: '1 ms' },
  { driver: 'emcenter', ...at('table'), ...LIMITS, slot: 7, axis: 'A', poll: '1 ms' },
  { driver: 'manual' },
];
const SOURCES = [
  { driver: 'rigol-dp832', ...at('supply'), channels: loads(1) },
  { driver: 'keysight-e3631a', ...at('supply'), channels: loads(2) },
  { driver: 'keithley-2400', ...at('supply'), channels: loads(1) },
  DAC,
  { driver: 'ad5676', ...at('dac'), select: 10, rangeVolts: 2.5, gain: 6, channels: loads(0) },
  { driver: 'mcp4728', ...at('dac'), gain: 4, channels: loads('A') },
];

function benchOf(
  { beamformer = BOARDS[0], vna = { driver: 'keysight-pna' }, positioner = POSITIONERS[0] },
  sweep,
) {
  const analogue = beamformer.driver === 'voltage-controlled' && { bias: DAC };
  return { version: 1, beamformer, vna: { ...vna, ...at('vna'), ...sweep }, positioner, ...analogue };
}

function simulated(bench, design?) {
  const stop = new AbortController();
  onTestFinished(() => stop.abort());
  return simulate({ bench, design }, { signal: stop.signal });
}

async function rehearse(bench, design) {
  const scanDeg = bench.beamformer.driver === 'mini-circuits' ? 0 : 20;
  const cut = { array: design, scansDeg: scanDeg, angles: `${scanDeg - 20}:${scanDeg + 20}:5` };
  const host = { ask: async () => undefined };
  expect(await measure({ ...cut, bench, dryRun: true }, host)).toMatchObject({ endedAtFirstReading: true });
  // A person sets a manual board's phases, so its stand-in has no array behind it.
  const isBehind = bench.beamformer.driver !== 'manual';
  const served = await simulated(bench, isBehind ? design : undefined);
  // With neither an array nor a sweep, nothing tells the stand-in of a frequency.
  if (!isBehind && !bench.vna.start) return;
  const { cuts, virtual } = await measure({ ...cut, bench: served, out: join(scratchFolder(), 'run') }, host);
  expect(virtual).toBe(true);
  if (isBehind && bench.positioner.driver !== 'manual')
    expect(Math.abs(cuts[0].measured.peakDeg - scanDeg)).toBeLessThan(5);
}

it('leaves no driver out', () => {
  const { properties } = JSON.parse(
    readFileSync(new URL('../../../schemas/bench.schema.json', import.meta.url), 'utf8'),
  );
  const named = (role) =>
    properties[role].oneOf.flatMap(({ properties: { driver } }) => driver.enum ?? driver.const).sort();
  const listed = (rows) => rows.map((row) => row.driver ?? row).sort();
  expect(['beamformer', 'bias', 'vna', 'positioner'].map(named)).toEqual(
    [BOARDS, SOURCES, [...VNAS, ...SMALL_VNAS], POSITIONERS].map(listed),
  );
});

describe.each([
  ['with', SWEEP],
  ['without', {}],
])('at 28 GHz, %s start and stop', (_, sweep) => {
  it.each([
    ...BOARDS.map((beamformer) => [`${beamformer.driver} board`, { beamformer }]),
    ...VNAS.map((driver) => [driver, { vna: { driver } }]),
    ...POSITIONERS.map((positioner) => [`${positioner.driver} positioner`, { positioner }]),
  ])('a %s is rehearsed', (_, roles) => rehearse(benchOf(roles, sweep), array('28 GHz')));
});

it.each(SMALL_VNAS)('a %s is rehearsed within its range, and refused at 28 GHz', async (driver) => {
  await rehearse(
    benchOf({ vna: { driver } }, { start: '1.9 GHz', stop: '2.1 GHz', points: 3 }),
    array('2 GHz'),
  );
  await expect(simulated(benchOf({ vna: { driver } }, SWEEP))).rejects.toThrow(`a ${driver} ends at`);
});

it.each(SOURCES)('a $driver is rehearsed', async (source) => {
  const [bench, volts] = [{ version: 1, bias: source }, { v0: 5 }];
  expect((await bias({ bench, volts, dryRun: true })).steps).not.toEqual([]);
  expect((await bias({ bench: await simulated(bench), volts })).channels[0].volts).toBeCloseTo(5, 1);
});
