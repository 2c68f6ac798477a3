import { readFileSync, readdirSync } from 'node:fs';
import { readBench, writeBench } from '@beambench/formats';
import { phasesRad, degrees, wrapDeg } from '@beambench/kernel';
import { bandWarnings, checkBench, makeSafe, steer, withInstruments } from '@beambench/procedures';
import {
  serveDevice,
  virtualAd5504,
  virtualAd5676,
  virtualAdar1000s,
  virtualBridge,
  virtualMiniCircuits,
  virtualShiftRegisters,
  virtualTextBoard,
} from '@beambench/virtual-bench';
import { pino } from 'pino';
import { describe, expect, it, onTestFinished } from 'vitest';
import { design } from './benches.js';

const log = pino({ level: 'silent' });
const NOWHERE = 'tcp://127.0.0.1:1';
const upTo = (count) => Array.from({ length: count }, (_, i) => i);
const benchOf = (roles) => readBench({ name: 'bench.yaml', content: writeBench({ version: 1, ...roles }) });
const LOAD = { maxVolts: 15, slewVoltsPerSecond: 1000 };

async function serve(device) {
  const sockets = [];
  const { address, close } = await serveDevice((socket) => device(sockets[sockets.push(socket) - 1]));
  onTestFinished(close);
  return { address, sockets };
}

function expectPhases(phasesDeg, { beam }, withinDeg) {
  Array.from(phasesRad(beam.weights)).forEach((wanted, i) =>
    expect(Math.abs(wrapDeg(phasesDeg[i] - degrees(wanted)))).toBeLessThan(withinDeg),
  );
}

describe('shifters, attenuators and a bias DAC on one bridge', () => {
  async function shared() {
    const dac = virtualAd5504({ select: 10, rangeVolts: 30, codes: [1024] });
    const [shifters, attenuators] = [
      virtualShiftRegisters('maps', 9, 12),
      virtualShiftRegisters('adrf5720', 8, 12),
    ];
    const bridge = virtualBridge([dac, shifters, attenuators]);
    const { address, sockets } = await serve(bridge.device);
    const bench = benchOf({
      beamformer: {
        driver: 'shift-register',
        address,
        channels: 12,
        phase: { part: 'maps-010166', latch: 9 },
        attenuation: { part: 'adrf5720', latch: 8, chained: true },
      },
      bias: {
        driver: 'ad5504',
        address,
        select: 10,
        rangeVolts: 30,
        channels: [{ name: 'a', output: 'A', ...LOAD }],
      },
    });
    return { dac, shifters, attenuators, bridge, sockets, bench };
  }

  it('steers without a word reaching the DAC, though the job has no bias role', async () => {
    const { dac, shifters, attenuators, bench } = await shared();
    const steered = await steer(design, bench, { scanDeg: 12 });
    expectPhases(shifters.values(), steered, 1e-6);
    expect(attenuators.values()).toEqual(steered.codes.map(({ attenuation }) => attenuation / 2));
    expect(dac.history).toHaveLength(1);
  });

  it('serves both roles at once through one connection', async () => {
    const { dac, attenuators, sockets, bench } = await shared();
    await withInstruments(bench, ['beamformer', 'bias'], log, ({ beamformer, bias }) =>
      Promise.all([
        bias.setVolts([15]),
        beamformer.apply(upTo(12).map((i) => ({ phase: 0, attenuation: i }))),
      ]),
    );
    expect(sockets).toHaveLength(1);
    expect(attenuators.values()).toEqual(upTo(12).map((i) => i / 2));
    expect(Math.max(...dac.history.map(({ volts }) => volts[0]))).toBe(15);
    expect(dac.volts()[0]).toBe(0);
  });

  it('after a reset, reads the DAC again and ramps it down', async () => {
    const { dac, bridge, bench } = await shared();
    const job = withInstruments(bench, ['bias'], log, async ({ bias }) => {
      await bias.setVolts([15]);
      bridge.reset();
      await bias.confirm();
    });
    await expect(job).rejects.toThrow('has restarted');
    expect(dac.history.map(({ volts }) => Math.round(volts[0]))).toEqual([8, 15, 5, 0]);
  });
});

describe.each(['adar1000', 'text-board'])('a transmitting %s', (driver) => {
  async function transmitter() {
    if (driver === 'adar1000') {
      const chips = virtualAdar1000s(10, 3);
      const { address } = await serve(virtualBridge([chips]).device);
      const beamformer = { driver, address, channels: 12, select: 10, mode: 'transmit', registers: [] };
      const isOn = () => chips.states('transmit').some(({ attenuationDb }) => attenuationDb < Infinity);
      return { bench: benchOf({ beamformer }), isOn };
    }
    const phase = { command: 'PH {channel} {code}', bits: 6 };
    const entry = { driver, channels: 12, phase, reply: 'OK', enable: 'TX 1', safe: 'TX 0' };
    const board = virtualTextBoard(benchOf({ beamformer: { ...entry, address: NOWHERE } }).beamformer);
    const { address } = await serve(board.device);
    return { bench: benchOf({ beamformer: { ...entry, address } }), isOn: board.isEnabled };
  }

  it('stays on after steer and doctor, and goes off for safe', async () => {
    const { bench, isOn } = await transmitter();
    await checkBench(bench);
    expect(isOn()).toBe(false);
    await steer(design, bench, { scanDeg: 0 });
    await checkBench(bench);
    expect(isOn()).toBe(true);
    await makeSafe(bench);
    expect(isOn()).toBe(false);
  });

  it('goes off when a job is interrupted', async () => {
    const { bench, isOn } = await transmitter();
    const { codes } = await steer(design, bench, { scanDeg: 0 });
    const stop = new AbortController();
    const job = withInstruments(
      { ...bench, access: { signal: stop.signal } },
      ['beamformer'],
      log,
      async ({ beamformer }) => {
        await beamformer.apply(codes);
        stop.abort(new Error('stopped'));
        await beamformer.apply(codes, stop.signal);
      },
    );
    await expect(job).rejects.toThrow('stopped');
    expect(isOn()).toBe(false);
  });
});

describe('voltage-controlled shifters', () => {
  const phaseAt = (volts) => 30 - 10 * volts - 1.5 * volts ** 2;
  const volts = upTo(31).map((i) => i / 2);
  const phase = { frequency: '7.9 GHz', volts, degrees: volts.map(phaseAt) };
  const channels = upTo(12).map((i) => ({ name: i + 1, select: 9 + (i >> 3), output: i % 8, ...LOAD }));
  const bias = { driver: 'ad5676', address: NOWHERE, rangeVolts: 2.5, gain: 8, channels };

  it('stay set after steer, and return to safe after any other job', async () => {
    const dacs = [9, 10].map((select) => virtualAd5676({ select, rangeVolts: 2.5, gain: 8 }));
    const { address } = await serve(virtualBridge(dacs).device);
    const bench = benchOf({
      beamformer: { driver: 'voltage-controlled', phase },
      bias: { ...bias, address },
    });
    const now = () => dacs.flatMap((dac) => dac.volts());

    const steered = await steer(design, bench, { scanDeg: 6 });
    expectPhases(
      now().map((v) => phaseAt(v) - phaseAt(0)),
      steered,
      0.15,
    );
    await withInstruments(bench, ['beamformer'], log, ({ beamformer }) => beamformer.apply(steered.codes));
    expect(new Set(now())).toEqual(new Set([0]));
  });

  it.each([
    [{ bias: undefined }, 'need a bias role'],
    [
      { bias: { ...bias, channels: [{ ...channels[0], maxVolts: 12 }] } },
      'passes the limits of bias channel "1"',
    ],
    [{ bias: { ...bias, gain: undefined } }, 'write 1 if there is no amplifier'],
    [{ bias: { ...bias, channels: [{ ...channels[0], select: undefined }] } }, 'needs a "select"'],
  ])('are refused with a bias role that does not suit (%#)', (roles, message) => {
    expect(() => benchOf({ beamformer: { driver: 'voltage-controlled', phase }, ...roles })).toThrow(message);
  });
});

it('has a person fit delay lines beside Ethernet attenuators', async () => {
  const units = upTo(3).map(() => virtualMiniCircuits('RC4DAT-8G-95'));
  const address = (await Promise.all(units.map(({ device }) => serve(device)))).map((unit) => unit.address);
  const attenuation = { part: 'mini-circuits', model: 'RC4DAT-8G-95', address };
  const bench = benchOf({ beamformer: { driver: 'manual', channels: 12, attenuation } });
  await expect(steer(design, bench, { scanDeg: 6 })).rejects.toThrow('needs a person');

  const asked = [];
  const access = { prompt: async (message) => void asked.push(message) };
  const { codes } = await steer(design, { ...bench, access }, { scanDeg: 6 });
  // The first group's centre is at −6.75 λ: 360° × 6.75 × sin 6° is 254.0°.
  expect(Number(/channel 1: ([\d.]+)°/.exec(asked[0])[1])).toBeCloseTo(254, 0);
  expect(units.flatMap(({ values }) => values())).toEqual(codes.map((code) => code.attenuation / 4));
});

it.each([
  [{ driver: 'adar1000', select: 10 }, ["7.9 GHz is outside the ADAR1000's band, 8 GHz to 16 GHz"]],
  [
    {
      driver: 'shift-register',
      phase: { part: 'pe44820', latch: 9 },
      attenuation: { part: 'hmc1119', latch: 8 },
    },
    ['PE44820', 'HMC1119'],
  ],
  [{ driver: 'shift-register', phase: { part: 'maps-010166', latch: 9, band: ['7 GHz', '12 GHz'] } }, []],
  [{ driver: 'mini-circuits', model: 'RCDAT-6000-90' }, ['0 Hz to 6 GHz']],
])('warns of parts outside their band (%#)', (keys, expected) => {
  const bench = benchOf({ beamformer: { address: NOWHERE, channels: 1, ...keys } });
  expect(bandWarnings(bench, 7.9e9)).toEqual(expected.map((text) => expect.stringContaining(text)));
});

it('reads every example BENCH file', () => {
  const folder = new URL('../../../examples/benches/', import.meta.url);
  for (const name of readdirSync(folder)) {
    const bench = readBench({ name, content: readFileSync(new URL(name, folder)) });
    expect(() => bandWarnings(bench, 1e9)).not.toThrow();
  }
});
