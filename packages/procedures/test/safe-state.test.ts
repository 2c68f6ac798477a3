// Which role waits for which, on the way to safe. The order of events is checked, and never a time.
import { readBench, writeBench } from '@beambench/formats';
import { complexArray, InputError } from '@beambench/kernel';
import { makeSafe, withInstruments } from '@beambench/procedures';
import { serveDevice, virtualAnalyser, virtualDp832, virtualRotator } from '@beambench/virtual-bench';
import { pino } from 'pino';
import { expect, it, onTestFinished, vi } from 'vitest';

const log = pino({ level: 'silent' });
const until = (condition) => vi.waitUntil(condition, { timeout: 60_000, interval: 5 });
const RF_OFF = /^:?OUTP\S* OFF$/m;

/** A device behind a line that records what it is sent, and can keep its replies back. */
async function tapped(device) {
  const tap = {
    heard: '',
    sockets: [],
    mute: () => tap.sockets.forEach((socket) => socket.cork()),
    isMute: false,
  };
  const { address, close } = await serveDevice((socket) => {
    tap.sockets.push(socket.on('data', (bytes) => (tap.heard += bytes)));
    if (tap.isMute) socket.cork();
    device(socket);
  });
  onTestFinished(close);
  return Object.assign(tap, { address, close });
}

async function wholeBench(vnaTimeout = '1000 s') {
  const supply = virtualDp832({ outputs: [{ volts: 9, isOn: true }] });
  const devices = [
    supply.device,
    virtualAnalyser('keysight-ena', (_, { length }) => complexArray(length)),
    virtualRotator().device,
  ];
  const [bias, vna, positioner] = await Promise.all(devices.map(tapped));
  const channels = [{ name: 'low', output: 1, maxVolts: 15, slewVoltsPerSecond: 500 }];
  const content = writeBench({
    version: 1,
    bias: { driver: 'rigol-dp832', address: bias.address, timeout: '1000 s', channels },
    vna: { driver: 'keysight-ena', address: vna.address, timeout: vnaTimeout },
    positioner: { driver: 'rotctld', address: positioner.address },
  });
  const warnings = [];
  const bench = {
    ...readBench({ name: 'bench.yaml', content }),
    access: { warn: (text) => warnings.push(text) },
  };
  const failAfter = (step, error = new Error('no')) =>
    withInstruments(bench, ['bias', 'vna', 'positioner'], log, async (instruments) => {
      await step(instruments);
      throw error;
    }).catch((thrown) => thrown);
  return { bench, supply, bias, vna, positioner, warnings, failAfter };
}

it('makes every role of a failed job safe, and says that the source is off', async () => {
  const { supply, vna, positioner, warnings, failAfter } = await wholeBench();
  expect((await failAfter(() => undefined)).message).toBe('no');
  expect(supply.volts()[0]).toBe(0);
  expect(vna.heard).toMatch(RF_OFF);
  expect(positioner.heard).toMatch(/^\+?S$/m);
  expect(warnings).toEqual([expect.stringContaining('is left off')]);
});

it('disturbs no role when a job is refused before its first setting', async () => {
  const { supply, vna, positioner, warnings, failAfter } = await wholeBench();
  await failAfter(({ vna }) => vna.prepare(['S21']), new InputError('no'));
  expect(supply.volts()[0]).toBe(9);
  expect(vna.heard).not.toMatch(RF_OFF);
  expect(positioner.heard).not.toMatch(/^\+?S$/m);
  expect(warnings).toEqual([]);
});

it('switches RF off over a new connection while bias is still on its way', async () => {
  const { supply, bias, vna, failAfter } = await wholeBench();
  const job = failAfter(() => {
    bias.mute();
    vna.sockets[0].destroy();
  });
  await until(() => RF_OFF.test(vna.heard));
  expect(supply.volts()[0]).toBe(9);
  bias.sockets[0].uncork();
  await job;
  expect(supply.volts()[0]).toBe(0);
});

it('ramps bias down over a new connection while the VNA is still silent', async () => {
  const { supply, bias, vna, failAfter } = await wholeBench();
  const job = failAfter(() => {
    vna.mute();
    bias.sockets[0].destroy();
  });
  await until(() => supply.volts()[0] === 0);
  vna.sockets[0].uncork();
  expect((await job).message).toBe('no');
});

it('does not call a source off that has not said so', async () => {
  const { vna, warnings, failAfter } = await wholeBench('2 s');
  await failAfter(() => {
    vna.mute();
    vna.isMute = true;
  });
  expect(warnings).toEqual([expect.stringContaining("the VNA's source may still be on")]);
});

it('makes the VNA safe though its correction is missing, and names what it could and could not reach', async () => {
  const { bench, vna, positioner } = await wholeBench();
  await positioner.close();
  await expect(makeSafe({ ...bench, vna: { ...bench.vna, correction: 'gone.json' } })).rejects.toThrow(
    /^the positioner could not be told to stop.*\nMade safe: the bias source, the VNA \(source off\)/,
  );
  expect(vna.heard).toMatch(RF_OFF);
});
