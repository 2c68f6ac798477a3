// Every claim here is checked on the voltages at the virtual terminals, not on what the driver says it did.
import { connectDac, connectSupply } from '@beambench/instruments';
import { seededRandom } from '@beambench/kernel';
import {
  virtualAd5504,
  virtualAd5676,
  virtualDp832,
  virtualE3631a,
  virtualKeithley2400,
  virtualMcp4728,
} from '@beambench/virtual-bench';
import fc from 'fast-check';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { bridgeWith, linkTo, selects } from './wired.js';

// Time passes only in waits, so a ramp of minutes takes none, and a slow machine cannot hide a fast step.
const clock = vi.hoisted(() => ({ nowMs: 0 }));
vi.mock('../src/wait.js', () => ({
  wait: async (durationMs, signal) => {
    signal?.throwIfAborted();
    clock.nowMs += Math.max(0, durationMs);
  },
}));
beforeEach(() => void (performance.now = () => clock.nowMs));
afterEach(() => void delete performance.now);

function supply(driver, virtual, outputs, spanVolts) {
  return {
    spanVolts,
    stepVolts: 0.01,
    indices: outputs.map((output) => output - 1),
    async start(channels, leftVolts, wire) {
      const panel = [1, 2, 3].map((n) => ({ isOn: true, volts: leftVolts?.[outputs.indexOf(n)] ?? 0 }));
      const hardware = virtual(leftVolts ? { outputs: panel } : {});
      const settings = { driver, channels: channels.map((keys, i) => ({ ...keys, output: outputs[i] })) };
      return { hardware, bias: await connectSupply(linkTo(hardware.device, wire), settings) };
    },
  };
}

function dac(driver, virtual, { chip, rangeVolts, bits, gain, offsetVolts = 0 }) {
  const step = (gain * rangeVolts) / 2 ** bits;
  return {
    spanVolts: [offsetVolts, offsetVolts + gain * rangeVolts].sort((a, b) => a - b),
    stepVolts: Math.abs(step),
    indices: [0, 1],
    async start(channels, leftVolts, wire) {
      const codes = leftVolts?.map((volts) =>
        Math.min(2 ** bits - 2, Math.round((volts - offsetVolts) / step)),
      );
      const hardware = virtual({ select: chip, rangeVolts, gain, offsetVolts, codes });
      const { bridge } = await bridgeWith([hardware], selects(10), wire);
      const wired = channels.map((keys, output) => ({ ...keys, chip, output, gain, offsetVolts }));
      return { hardware, bias: await connectDac(bridge, { driver, rangeVolts, channels: wired }) };
    },
  };
}

const SOURCES = {
  DP832: supply('rigol-dp832', virtualDp832, [2, 1], [0, 30]),
  'E3631A, negative': supply('keysight-e3631a', virtualE3631a, [3], [-25, 0]),
  'Keithley 2400': supply('keithley-2400', virtualKeithley2400, [1], [-40, 40]),
  'AD5504 at 60 V': dac('ad5504', virtualAd5504, { chip: 10, rangeVolts: 60, bits: 12, gain: 1 }),
  'AD5676, inverted': dac('ad5676', virtualAd5676, {
    chip: 10,
    rangeVolts: 2.5,
    bits: 16,
    gain: -9.7,
    offsetVolts: 3,
  }),
  MCP4728: dac('mcp4728', virtualMcp4728, { chip: 0x60, rangeVolts: 4.096, bits: 12, gain: 5.1 }),
};

const between = (least, most) =>
  fc.integer({ min: 0, max: 99_991 }).map((n) => Math.min(most, least + ((most - least) * n) / 99_991));

function channelIn([least, most]) {
  const half = (most - least) / 2;
  return fc
    .tuple(
      between(least, least + 0.9 * half),
      between(most - 0.9 * half, most),
      between(0, 1),
      between(60, 2000),
    )
    .map(([minVolts, maxVolts, share, slewVoltsPerSecond]) => {
      const safeVolts = Math.min(maxVolts, minVolts + share * (maxVolts - minVolts));
      return { name: 'c', minVolts, maxVolts, safeVolts, slewVoltsPerSecond };
    });
}

const within = ({ minVolts, maxVolts }) =>
  fc.oneof(between(minVolts, maxVolts), fc.constantFrom(minVolts, maxVolts));
const past = ({ minVolts, maxVolts }) =>
  fc.constantFrom(minVolts - 1e-6, maxVolts + 1e-6, 2 * maxVolts + 99, NaN, Infinity);

function scenario({ spanVolts, indices }) {
  return fc.tuple(...indices.map(() => channelIn(spanVolts))).chain((channels) =>
    fc.record({
      channels: fc.constant(channels),
      leftVolts: fc.option(fc.tuple(...channels.map(() => between(...spanVolts))), {
        nil: undefined,
        freq: 3,
      }),
      requests: fc.array(
        fc.tuple(
          ...channels.map((one) =>
            fc.oneof({ arbitrary: within(one), weight: 6 }, { arbitrary: past(one), weight: 1 }),
          ),
        ),
        { minLength: 1, maxLength: 3 },
      ),
      seed: fc.nat(),
    }),
  );
}

/** An output that began outside its limits may make one jump, to the nearer of them. */
function expectGentle({ history }, { indices, stepVolts }, channels) {
  channels.forEach(({ minVolts, maxVolts, slewVoltsPerSecond }, i) => {
    const changes = history
      .map(({ atMs, volts }) => ({ atMs, volts: volts[indices[i]] }))
      .filter(({ volts }, n, all) => n === 0 || volts !== all[n - 1].volts);
    changes.slice(1).forEach(({ atMs, volts }, n) => {
      const before = changes[n];
      const outside = Math.max(minVolts - before.volts, before.volts - maxVolts, 0);
      const jump = n === 0 ? outside + (outside > 0 || stepVolts === 0.01 ? stepVolts : 0) : 0;
      const allowed = (slewVoltsPerSecond * (atMs - before.atMs)) / 1000;
      if (volts < minVolts - 1e-9 || volts > maxVolts + 1e-9) throw new Error(`${volts} V is past a limit`);
      if (Math.abs(volts - before.volts) > Math.max(allowed, jump) + 1e-6)
        throw new Error(`${before.volts} V to ${volts} V is too fast`);
    });
  });
}

function expectAt(hardware, { indices, stepVolts }, wanted) {
  wanted.forEach((volts, i) =>
    expect(Math.abs(hardware.volts()[indices[i]] - volts)).toBeLessThan(stepVolts + 1e-9),
  );
}

const safeOf = (channels) => channels.map(({ safeVolts }) => safeVolts);
const check = (source, numRuns, property) =>
  fc.assert(fc.asyncProperty(scenario(source), property), { numRuns, seed: 5 });

describe.each(Object.entries(SOURCES))('%s', (_, source) => {
  it('reaches what is allowed, refuses the rest unmoved, and ends safe', () =>
    check(source, 60, async ({ channels, leftVolts, requests }) => {
      const { hardware, bias } = await source.start(channels, leftVolts);
      expect(hardware.history).toHaveLength(1);
      await bias.setVolts(safeOf(channels));
      for (const volts of requests) {
        const changes = hardware.history.length;
        if (volts.every((v, i) => v >= channels[i].minVolts && v <= channels[i].maxVolts)) {
          const reported = await bias.setVolts(volts);
          expectAt(hardware, source, volts);
          expectAt(hardware, { ...source, stepVolts: 1e-8 }, reported);
        } else {
          await expect(bias.setVolts(volts)).rejects.toThrow('is refused');
          expect(hardware.history).toHaveLength(changes);
        }
      }
      await bias.release();
      expectGentle(hardware, source, channels);
      expectAt(hardware, source, safeOf(channels));
    }));

  it.each(['interrupted', 'released', 'left without replies'])('ends safe when a ramp is %s', (ending) =>
    check(source, 25, async ({ channels: own, leftVolts, seed }) => {
      // A supply is ramped blind only through voltages that would harm none of its loads.
      const channels = own.map((one) => (ending === 'left without replies' ? own[0] : one));
      const stop = new AbortController();
      let [repliesLeft, released] = [Infinity, undefined];
      const toHost = (bytes) => {
        if (repliesLeft-- > 0) return [bytes];
        if (ending === 'interrupted') stop.abort();
        if (ending === 'released') released ??= bias.release();
        // Garbled rather than lost, so that no test waits for a time-out. The bridge gets over either by itself.
        return [ending === 'left without replies' && bytes.at(-1) === 0x0a ? Buffer.from('?\n') : bytes];
      };
      const { hardware, bias } = await source.start(channels, leftVolts, { toHost });
      await bias.setVolts(channels.map(({ minVolts }) => minVolts));
      repliesLeft = seededRandom(seed).below(12);
      await bias
        .setVolts(
          channels.map(({ maxVolts }) => maxVolts),
          stop.signal,
        )
        .catch(() => bias.hold());
      await (released ?? bias.release()).catch(() => undefined);
      await new Promise(setImmediate);
      expectGentle(hardware, source, channels);
      expectAt(hardware, source, safeOf(channels));
    }),
  );
});

it('keeps to the limit after rounding, where the nearest code is past it', async () => {
  // 15.1 V is 2061.65 codes of 30 V / 4096.
  const { hardware, bias } = await dac('ad5504', virtualAd5504, {
    chip: 10,
    rangeVolts: 30,
    bits: 12,
    gain: 1,
  }).start([{ name: 'c', minVolts: 0, maxVolts: 15.1, slewVoltsPerSecond: 100 }]);
  await bias.setVolts([15.1]);
  expect(hardware.volts()[0]).toBe((2061 * 30) / 4096);
});

it('ramps two channels side by side, at their slew rate and no slower', async () => {
  const channels = [0.5, 2].map((slewVoltsPerSecond) => ({
    name: 'c',
    minVolts: 0,
    maxVolts: 15,
    slewVoltsPerSecond,
  }));
  const { hardware, bias } = await SOURCES.DP832.start(channels);
  const beganMs = clock.nowMs;
  await bias.setVolts([10, 10]);
  expect(clock.nowMs - beganMs).toBeCloseTo(20_000, 3);
  expect(hardware.history.find(({ volts }) => volts[0] === 10).atMs - beganMs).toBeCloseTo(5000, 3);
});
