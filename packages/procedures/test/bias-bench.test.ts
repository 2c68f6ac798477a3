import { readBench, writeBench } from '@beambench/formats';
import { InputError } from '@beambench/kernel';
import { checkBench, makeSafe, withInstruments } from '@beambench/procedures';
import { serveDevice, virtualDp832, virtualRotator } from '@beambench/virtual-bench';
import { pino } from 'pino';
import { expect, it, onTestFinished } from 'vitest';

const log = pino({ level: 'silent' });
const CHANNELS = [
  {
    name: 'low',
    output: 1,
    maxVolts: 15,
    slewVoltsPerSecond: 200,
    parameter: 'S11',
    band: ['0.7 GHz', '1.1 GHz'],
  },
  { name: 'high', output: 2, maxVolts: 15, slewVoltsPerSecond: 200 },
];

const benchOf = (bias) => readBench({ name: 'bench.yaml', content: writeBench({ version: 1, bias }) });

async function supplyBench(options = {}) {
  const supply = virtualDp832(options);
  const sockets = [];
  const server = await serveDevice((socket) => supply.device(sockets[sockets.push(socket) - 1]));
  onTestFinished(server.close);
  const bench = benchOf({ driver: 'rigol-dp832', address: server.address, channels: CHANNELS });
  return { supply, sockets, server, bench };
}

it.each([
  ['finishes', () => undefined, [0, 0, 0]],
  ['fails', () => Promise.reject(new Error('no')), [0, 0, 0]],
  ['holds', (bias) => bias.hold(), [12, 3.5, 0]],
  ['holds, and then fails', (bias) => Promise.reject(new Error(bias.hold())), [0, 0, 0]],
  ['holds, and is then refused', (bias) => Promise.reject(new InputError(bias.hold())), [0, 0, 0]],
])('leaves the right voltages when a job %s', async (_, ending, left) => {
  const { supply, bench } = await supplyBench();
  await withInstruments(bench, ['bias'], log, async ({ bias }) => {
    await bias.setVolts([12, 3.5]);
    await ending(bias);
  }).catch(() => undefined);
  expect(supply.history.map(({ volts }) => volts)).toContainEqual([12, 3.5, 0]);
  expect(supply.volts()).toEqual(left);
});

it.each([
  ['refuses its input', () => Promise.reject(new InputError('no'))],
  ['asks for too much', ({ bias }) => bias.setVolts([16, 0])],
])('disturbs no live output when a job %s before it has set anything', async (_, job) => {
  const { supply, bench } = await supplyBench({ outputs: [{ volts: 9, isOn: true }] });
  await expect(withInstruments(bench, ['bias'], log, job)).rejects.toThrow(InputError);
  expect(supply.history.map(({ volts }) => volts)).toEqual([[9, 0, 0]]);
});

it('connects again to get safe when the link is lost', async () => {
  const { supply, sockets, bench } = await supplyBench();
  const job = withInstruments(bench, ['bias'], log, async ({ bias }) => {
    await bias.setVolts([12, 3.5]);
    sockets[0].destroy();
    await bias.setVolts([13, 3.5]);
  });
  await expect(job).rejects.toThrow(/^the bias source .* dropped the connection/);
  expect(supply.volts()).toEqual([0, 0, 0]);
});

it('says so when bias cannot be made safe, though the job went well', async () => {
  const { server, bench } = await supplyBench();
  const job = withInstruments(bench, ['bias'], log, async ({ bias }) => {
    await bias.setVolts([12, 3.5]);
    await server.close();
  });
  await expect(job).rejects.toThrow(/bias may still be live.*refused the connection/);
});

it('warns of an output that it finds past its limit', async () => {
  const { bench } = await supplyBench({ outputs: [{ volts: 20, isOn: true }] });
  const warnings = [];
  await withInstruments(
    { ...bench, access: { warn: (text) => warnings.push(text) } },
    ['bias'],
    log,
    async () => 0,
  );
  expect(warnings).toEqual([expect.stringContaining('"low" was found at 20 V')]);
});

it('gives a bench to one job at a time, however its address is spelt', async () => {
  const { server, bench } = await supplyBench();
  const address = `${server.address.replace('127.0.0.1', 'LOCALHOST')}/`;
  const other = benchOf({ driver: 'rigol-dp832', address, channels: CHANNELS });
  await withInstruments(bench, ['bias'], log, () =>
    expect(withInstruments(other, ['bias'], log, async () => 0)).rejects.toThrow(`(process ${process.pid})`),
  );
  expect(await withInstruments(bench, ['bias'], log, async () => 'free')).toBe('free');
});

it.each([
  [{ maxVolts: undefined }, '"bias.channels.1.maxVolts" is missing'],
  [{ slewVoltsPerSecond: undefined }, '"bias.channels.1.slewVoltsPerSecond" is missing'],
  [{ maxVolts: '15 mV' }, 'is not a number of V'],
  [{ maxVolts: -5 }, 'above minVolts'],
  [{ safeVolts: 16 }, 'from minVolts to maxVolts'],
  [{ tripVolts: 3 }, 'tripVolts: it is below maxVolts'],
  [{ output: 1 }, 'output: another channel has it too'],
  [{ name: 'low' }, 'name: another channel has it too'],
])('refuses a channel with %o', (change, message) => {
  const channels = [CHANNELS[0], { ...CHANNELS[1], ...change }];
  expect(() => benchOf({ driver: 'rigol-dp832', address: 'tcp://127.0.0.1:1', channels })).toThrow(message);
});

it('refuses a protection that the supply would never be given', () => {
  const channels = [{ ...CHANNELS[0], tripVolts: 16 }];
  expect(() => benchOf({ driver: 'keithley-2400', address: 'tcp://127.0.0.1:1', channels })).toThrow(
    'sets no over-voltage protection',
  );
});

it('does not pass a bench whose output is past its limit, and leaves that as it is', async () => {
  const { supply, bench } = await supplyBench({ outputs: [{ volts: 20, isOn: true }] });
  const [{ problem, notes }] = await checkBench(bench);
  expect(problem.message).toContain('outside its limits');
  expect(notes).toEqual([expect.stringContaining('"low" was found at 20 V')]);
  expect(supply.volts()).toEqual([20, 0, 0]);
});

it('gets safe when stopped, without waiting out a silent instrument', async () => {
  const { supply, bench } = await supplyBench();
  const stop = new AbortController();
  const silent = await serveDevice((socket) => socket.on('data', () => stop.abort()));
  onTestFinished(silent.close);
  const vna = { driver: 'keysight-ena', address: silent.address, timeoutMs: 3.6e6 };
  await withInstruments(bench, ['bias'], log, async ({ bias }) => {
    await bias.setVolts([12, 3.5]);
    bias.hold();
  });
  const job = withInstruments(
    { ...bench, vna, access: { signal: stop.signal } },
    ['bias', 'vna'],
    log,
    async () => 0,
  );
  await expect(job).rejects.toThrow('aborted');
  expect(supply.volts()).toEqual([0, 0, 0]);
});

it('stops the table for "safe" even after Ctrl-C', async () => {
  let heard = '';
  const rotator = await serveDevice((socket) =>
    virtualRotator().device(socket.on('data', (bytes) => (heard += bytes))),
  );
  onTestFinished(rotator.close);
  const positioner = { driver: 'rotctld', address: rotator.address };
  await makeSafe({ source: 'bench.yaml', positioner, access: { signal: AbortSignal.abort() } });
  await expect.poll(() => heard).toMatch(/^S$/m);
});
