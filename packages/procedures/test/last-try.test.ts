// A board that cannot be connected may still be transmitting, and listening.
import { readBench, writeBench } from '@beambench/formats';
import { checkBench, makeSafe, steer } from '@beambench/procedures';
import { serveDevice, virtualAdar1000s, virtualBridge, virtualTextBoard } from '@beambench/virtual-bench';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { design } from './benches.js';

async function benchOn(device, keys) {
  const { address, close } = await serveDevice(device);
  onTestFinished(close);
  return readBench({
    name: 'bench.yaml',
    content: writeBench({ version: 1, beamformer: { ...keys, address, channels: 12 } }),
  });
}

/** Three chips that transmit, of which the first then stops being heard. */
async function adar1000s() {
  const keys = { driver: 'adar1000', mode: 'transmit', registers: [] };
  const [mute, others] = [virtualAdar1000s(9, 1), virtualAdar1000s(10, 2)];
  const wiring = { select: [9, 10], inputs: [1, 2, 3, 4, 17, 18, 19, 20, 21, 22, 23, 24] };
  const bench = await benchOn(virtualBridge([mute, others]).device, { ...keys, ...wiring });
  await steer(design, bench, { scanDeg: 0 });
  // As with its SDO wire off: the bridge's input then floats high.
  const unheard = { ...mute, talk: () => undefined };
  return {
    bench: await benchOn(virtualBridge([unheard, others]).device, { ...keys, ...wiring }),
    isOn: () =>
      [mute, others]
        .flatMap((chips) => chips.states('transmit'))
        .some(({ attenuationDb }) => attenuationDb < Infinity),
  };
}

/** One that transmits, and whose replies then stop arriving. */
async function textBoard() {
  const keys = {
    driver: 'text-board',
    reply: 'OK',
    identify: '?',
    phase: { command: 'P {channel} {code}', bits: 8 },
  };
  const switches = { enable: ['TX 1'], safe: ['TX 0'] };
  const board = virtualTextBoard({ ...keys, ...switches, channels: 12 });
  await steer(design, await benchOn(board.device, { ...keys, ...switches }), { scanDeg: 0 });
  const unheard = (socket) => board.device(Object.assign(socket, { write: () => true }));
  return {
    bench: await benchOn(unheard, { ...keys, ...switches, timeout: '200 ms' }),
    isOn: board.isEnabled,
  };
}

describe.each([adar1000s, textBoard].map((make) => [make.name, make]))('%s', (_, make) => {
  const untilOff = (isOn) => vi.waitUntil(() => !isOn(), 10_000);

  it('is left on by doctor, and switched off by safe, which does not call that confirmed', async () => {
    const { bench, isOn } = await make();
    expect((await checkBench(bench))[0].problem).toBeDefined();
    expect(isOn()).toBe(true);
    await expect(makeSafe(bench)).rejects.toThrow(/^the beamformer may still be on.*\nMade safe: nothing/);
    await untilOff(isOn);
  });

  it('is switched off by a job that fails on it', async () => {
    const { bench, isOn } = await make();
    const warn = vi.fn();
    await expect(steer(design, { ...bench, access: { warn } }, { scanDeg: 0 })).rejects.toThrow(
      /finds no|did not answer/,
    );
    expect(warn).toHaveBeenCalledWith(expect.stringContaining('told to switch off, but may still be on'));
    await untilOff(isOn);
  });
});
