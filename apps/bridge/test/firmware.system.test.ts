// The real sketch, compiled and emulated, behind a pseudo-terminal. Every check is made on its pins.
import { once } from 'node:events';
import { readBench, writeBench } from '@beambench/formats';
import { connectBridge, openLink } from '@beambench/instruments';
import { seededRandom } from '@beambench/kernel';
import { withInstruments } from '@beambench/procedures';
import {
  virtualAd5504,
  virtualAd5676,
  virtualAdar1000s,
  virtualBridge,
  virtualMcp4728,
  virtualShiftRegisters,
} from '@beambench/virtual-bench';
import { pino } from 'pino';
import { SerialPort } from 'serialport';
import { beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { encode } from '../../../packages/instruments/src/bridge/packet.js';
import { hex } from '../../../packages/instruments/test/scripted.js';
import { serialCable } from '../../../packages/instruments/test/system.js';
import { latches, selects } from '../../../packages/instruments/test/wired.js';
import { plugInto } from '../../../packages/virtual-bench/src/device.js';
import { BOARDS, emulatedArduino } from './arduino.js';
import { compileSketch } from './compile.js';

const log = pino({ level: 'silent' });
const LOAD = { name: 'a', maxVolts: 15, slewVoltsPerSecond: 500 };

const frame = (sequence, code, ...payload) => encode({ sequence, bootId: 7, code, payload });

/** An SPI chip by the textbook: it samples on one edge, and changes its own output on the other. */
function spiProbe(pin, mode, answer = '') {
  const [clockIdle, isLate] = [mode >= 2, mode % 2 === 1];
  const probe = { words: [], faults: [] };
  let [before, shifted] = [{}, 0];
  return Object.assign(probe, {
    sense: ({ clock, data, pins }) => {
      const isSelected = pins.get(pin) === false;
      if (isSelected !== (before.isSelected ?? false)) {
        if (clock !== clockIdle) probe.faults.push('the clock was not idle at the select');
        if (isSelected) probe.words.push('');
        shifted = isLate ? -1 : 0;
      } else if (isSelected && clock !== before.clock) {
        if ((clock !== clockIdle) === isLate) shifted++;
        else probe.words[probe.words.length - 1] += Number(data);
      } else if (isSelected && data !== before.data && !isLate && clock !== clockIdle) {
        probe.faults.push('the data changed just after its edge');
      }
      before = { clock, data, isSelected };
    },
    talk: () => (before.isSelected ? answer[shifted] === '1' : undefined),
  });
}

/** Every level that each pin has been driven or pulled to. */
function levelRecorder() {
  const levels = {};
  const sense = ({ pins }) => {
    for (const [pin, level] of pins) if ((levels[pin] ??= []).at(-1) !== level) levels[pin].push(level);
  };
  return { levels, sense };
}

describe.each(Object.entries(BOARDS))('on the %s', (name, board) => {
  let image;
  beforeAll(async () => void (image = await compileSketch(board)));

  /** `spoil` gives what arrives of the bytes that the board sends. */
  async function onCable(chips, spoil = (bytes) => bytes) {
    const [cable, arduino] = [await serialCable(), emulatedArduino(board, image, chips)];
    const port = new SerialPort({ path: cable.device, baudRate: 115200 });
    onTestFinished(() => {
      // On a slow machine, the answer to a repeated frame may still be on its way when the cable goes.
      port.on('error', () => undefined);
      if (port.isOpen) port.close();
    });
    await once(port, 'open');
    port.on('data', (bytes) => port.write(spoil(arduino.receive(bytes))));
    const address = `serial://${cable.host}`;

    async function connect(pins) {
      const link = await openLink(`${address}?baud=115200`, { name: 'the bridge' });
      onTestFinished(() => link.close());
      return connectBridge(link, { pins, timeoutMs: 60_000 });
    }
    function withBench(roles, job) {
      const entries = Object.entries(roles).map(([role, keys]) => [
        role,
        { address, timeout: '60 s', ...keys },
      ]);
      const content = writeBench({ version: 1, ...Object.fromEntries(entries) });
      return withInstruments(readBench({ name: 'bench.yaml', content }), Object.keys(roles), log, job);
    }
    return { arduino, connect, withBench };
  }

  it('fits, and answers the documented frames at 115200 baud', () => {
    expect(image.length).toBeLessThan(8 * 1024);
    const probe = spiProbe(10, 0, '1100000011011011');
    const arduino = emulatedArduino(board, image, [probe]);
    // The nearest that 16 MHz divides to, as on every Arduino.
    expect(arduino.baudRate()).toBe(117_647);
    arduino.receive(hex('C0 00 00 00 12 34 01 FA 63 C0'));
    expect(arduino.receive(hex('C0 02 00 01 12 34 03 0A 01 FB 43 C0'))).toEqual(
      hex('C0 00 00 01 12 34 80 0D 7E C0'),
    );
    expect(arduino.receive(hex('C0 06 00 02 12 34 04 0A 00 00 10 15 55 7F 14 C0'))).toEqual(
      hex('C0 02 00 02 12 34 80 DB DC DB DD C4 01 C0'),
    );
    expect(probe.words).toEqual(['0001010101010101']);
  });

  it('drives no pin until it is told to, and then only to its idle level', async () => {
    const recorder = levelRecorder();
    const { connect } = await onCable([recorder]);
    expect(recorder.levels).toEqual({});
    const spare = [...board.pins.keys()].filter((pin) => pin >= 2 && !Object.values(board.bus).includes(pin));
    const bridge = await connect(spare.flatMap((pin) => (pin % 2 ? selects(pin) : latches(pin))));
    expect(bridge.identity).toContain(name);
    expect(recorder.levels).toEqual(Object.fromEntries(spare.map((pin) => [pin, [pin % 2 === 1]])));
  });

  it.each([0, 1, 2, 3])('shifts any number of bits both ways in SPI mode %i', async (spiMode) => {
    const random = seededRandom(spiMode);
    const bitsOf = (length) => Array.from({ length }, () => random.below(2)).join('');
    const [answer, words] = [bitsOf(1024), [1, 6, 13, 24, 1024].map(bitsOf)];
    const probe = spiProbe(10, spiMode, answer);
    const bridge = await (await onCable([probe])).connect(selects(10));
    for (const bits of words)
      expect(await bridge.shift({ pin: 10, spiMode }, bits)).toBe(answer.slice(0, bits.length));
    expect(probe).toMatchObject({ words, faults: [] });
  });

  it('latches once, after the bits, though replies are lost and damaged', async () => {
    const [recorder, parts] = [levelRecorder(), virtualShiftRegisters('pe44820', 9, 4)];
    const faults = [];
    const { connect } = await onCable(
      [recorder, parts],
      (bytes) => (bytes.length > 0 && faults.shift()?.(bytes)) || bytes,
    );
    const bridge = await connect(latches(9));
    faults.push(
      () => Buffer.alloc(0),
      (bytes) => bytes.map((byte, i) => (i === 3 ? byte ^ 4 : byte)),
    );
    await bridge.shift({ pin: 9, spiMode: 0, isLatched: true }, '0100100101100');
    expect(faults).toEqual([]);
    expect(recorder.levels[9]).toEqual([false, true, false]);
    expect(parts.values()).toEqual([0, 0, 0, 146 * 1.40625]);
  });

  it.each([
    [24, 3.5],
    [1024, 50],
  ])('answers a shift of %i bits within %f ms of its own clock', (bits, mostMs) => {
    const arduino = emulatedArduino(board, image, []);
    for (const setUp of [frame(0, 1), frame(1, 3, 10, 1)]) arduino.receive(setUp);
    const startMs = arduino.ms();
    const reply = arduino.receive(
      frame(2, 4, 10, 0, bits >> 8, bits & 0xff, ...Buffer.alloc(bits / 8, 0x55)),
    );
    expect(reply[6]).toBe(0x80);
    expect(arduino.ms() - startMs).toBeLessThan(mostMs);
  });

  it('clocks nothing for a damaged frame, and recovers from an endless one', () => {
    const probe = spiProbe(10, 0);
    const arduino = emulatedArduino(board, image, [probe]);
    for (const setUp of [frame(0, 1), frame(1, 3, 10, 1)]) arduino.receive(setUp);
    const shift = frame(2, 4, 10, 0, 0, 8, 0x49);
    const flipped = Array.from({ length: 8 * shift.length - 16 }, (_, n) =>
      shift.map((byte, i) => (i === 1 + (n >> 3) ? byte ^ (1 << (n % 8)) : byte)),
    );
    const shortened = Array.from({ length: shift.length - 2 }, (_, n) => shift.filter((_, i) => i !== n + 1));
    expect(arduino.receive(Buffer.concat([...flipped, ...shortened, Buffer.alloc(600, 0x55)]))).toHaveLength(
      0,
    );
    expect(probe.words).toEqual([]);
    arduino.receive(shift);
    expect(probe.words).toEqual(['01001001']);
  });

  it('answers every request as the virtual bridge does', async () => {
    const arduino = emulatedArduino(board, image, [virtualMcp4728()]);
    const replies = [];
    const virtual = virtualBridge([virtualMcp4728()], name === 'Mega' ? 'mega' : 'uno');
    const write = plugInto(virtual.device, (bytes) => replies.push(bytes));
    const random = seededRandom(1);
    const pick = (...values) => values[random.below(values.length)];
    const pin = () => pick(0, 9, 9, 9, 13, 19, 20, 52, 69, 70);
    const requests = [
      () => [pick(1, 2, 2, 6)],
      () => [3, pin(), pick(0, 1, 1, 2)],
      () => [4, pin(), pick(0, 3, 5, 8), 0, pick(0, 9, 16, 16, 17), 0xc0, 0xdb],
      () => [5, pick(0x60, 0x60, 0x61, 0x80), pick(0, 3, 24, 33), ...pick([], [0x40, 0x98, 0])],
    ];
    const statuses = new Set();
    for (let sequence = 0; sequence < 150; sequence++) {
      const [code, ...whole] = sequence === 3 ? [1] : pick(...requests)();
      const payload = whole.slice(0, pick(9, 9, 9, 9, 1));
      const request = encode({ sequence, bootId: code === 1 ? 7 : pick(7, 7, 7, 7, 7, 7, 8), code, payload });
      write(Buffer.from(request));
      const reply = arduino.receive(request);
      statuses.add(reply[6]);
      await new Promise(setImmediate);
      expect(reply, `request ${code}: ${payload}`).toEqual(Buffer.concat(replies.splice(0)));
    }
    expect([...statuses].sort()).toEqual([0x80, 0x81, 0x82, 0x83, 0x84]);
  });

  it('names an I2C chip that is absent, and a bus that is stuck, and gets over both', async () => {
    const { arduino, connect } = await onCable([virtualMcp4728()]);
    const bridge = await connect([]);
    await expect(bridge.i2c(0x61, [0])).rejects.toThrow('no chip at I2C address 0x61');
    arduino.isBusStuck = true;
    await expect(bridge.i2c(0x60, [0])).rejects.toThrow('held low');
    arduino.isBusStuck = false;
    expect(await bridge.i2c(0x60, [], 3)).toEqual([0xc0, 0x80, 0]);
  });

  it('steers ADAR1000s and sets an MCP4728, from a BENCH file', async () => {
    const [chips, dac] = [virtualAdar1000s(10, 2), virtualMcp4728({ gain: 5 })];
    const roles = {
      beamformer: { driver: 'adar1000', select: 10, channels: 2, inputs: [1, 8] },
      bias: { driver: 'mcp4728', gain: 5, channels: [{ ...LOAD, output: 'C' }] },
    };
    await (
      await onCable([chips, dac])
    ).withBench(roles, async ({ beamformer, bias }) => {
      await beamformer.apply([
        { phase: 16, attenuation: 0 },
        { phase: 96, attenuation: 24 },
      ]);
      await bias.setVolts([10.24]);
      expect(dac.volts()).toEqual([0, 0, expect.closeTo(10.24, 9), 0]);
    });
    // I and Q are 22 and 21 for 45°, and −1 and −29 for 270°.
    expect([chips.states()[0], chips.states()[7]]).toEqual([
      { phaseDeg: expect.closeTo(43.67, 1), attenuationDb: 0 },
      { phaseDeg: expect.closeTo(-91.97, 1), attenuationDb: 3 },
    ]);
    expect(dac.volts()).toEqual([0, 0, 0, 0]);
  });

  it.each([
    ['ad5504', virtualAd5504, { rangeVolts: 30, gain: 1 }, 'A'],
    ['ad5676', virtualAd5676, { rangeVolts: 2.5, gain: 12 }, 0],
  ])(
    'notices a reset, and then ramps an %s down from what it reads',
    async (driver, virtual, stage, output) => {
      const [dac, shifters] = [virtual({ select: 10, ...stage }), virtualShiftRegisters('maps', 9, 2)];
      const { arduino, withBench } = await onCable([dac, shifters]);
      const roles = {
        beamformer: { driver: 'shift-register', channels: 2, phase: { part: 'maps-010166', latch: 9 } },
        bias: { driver, select: 10, ...stage, channels: [{ ...LOAD, output }] },
      };
      const job = withBench(roles, async ({ beamformer, bias }) => {
        await beamformer.apply([1, 33].map((phase) => ({ phase, attenuation: 0 })));
        await bias.setVolts([14]);
        arduino.reset();
        await bias.setVolts([15]);
      });
      await expect(job).rejects.toThrow('has restarted');
      expect(dac.history.map(({ volts }) => Math.round(volts[0]))).toEqual([0, 5, 10, 14, 9, 4, 0]);
      expect(shifters.values()).toEqual([-5.625, -185.625]);
    },
  );
});
