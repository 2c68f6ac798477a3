import { readBench, writeBench } from '@beambench/formats';
import { openLink } from '@beambench/instruments';
import { complexArray } from '@beambench/kernel';
import { makeSafe, sweepUntilStopped, withInstruments } from '@beambench/procedures';
import { serveDevice, virtualAnalyser, virtualDp832, virtualRotator } from '@beambench/virtual-bench';
import { pino } from 'pino';
import { expect, it, onTestFinished, vi } from 'vitest';

const log = pino({ level: 'silent' });

async function watchedBench(supplyOptions = {}, slewVoltsPerSecond = 500) {
  const channels = [1, 2].map((output) => ({ name: `v${output}`, output, maxVolts: 15, slewVoltsPerSecond }));
  const supply = virtualDp832(supplyOptions);
  const devices = [
    supply.device,
    virtualAnalyser('keysight-ena', (_, { length }) => complexArray(length)),
    virtualRotator(Infinity).device,
  ];
  const [bias, vna, positioner] = await Promise.all(devices.map((device) => serveDevice(device)));
  for (const server of [bias, vna, positioner]) onTestFinished(server.close);
  const content = writeBench({
    version: 1,
    bias: { driver: 'rigol-dp832', address: bias.address, channels },
    vna: { driver: 'keysight-ena', address: vna.address, start: '1 GHz', stop: '2 GHz', points: 3 },
    positioner: { driver: 'rotctld', address: positioner.address, poll: '1 ms' },
  });
  const events = [];
  const bench = { ...readBench({ name: 'bench.yaml', content }), access: { watch: (e) => events.push(e) } };
  const volts = () => events.filter(({ kind }) => kind === 'volts').map((event) => event.volts);
  return { bench, events, volts, supply, servers: { bias, positioner } };
}

it('tells a watcher of each connection, voltage, angle and release', async () => {
  // A busy machine could make even these ramps slow enough to be reported on their way.
  vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] });
  onTestFinished(() => void vi.useRealTimers());
  const { bench, events, volts } = await watchedBench({ outputs: [{ volts: 4, isOn: true }] });
  await withInstruments(bench, ['bias', 'positioner'], log, async ({ bias, positioner }) => {
    await bias.setVolts([12, 3.5]);
    await positioner.moveTo(20);
  });
  expect(volts()).toEqual([
    [4, 'off'],
    [12, 3.5],
    [0, 0],
  ]);
  expect(events).toContainEqual({ kind: 'angle', thetaDeg: 20 });
  expect(events.filter(({ role }) => role === 'bias').map(({ kind }) => kind)).toEqual([
    'connected',
    'released',
  ]);
});

it('tells of the voltages that a slow ramp passes, up and down', async () => {
  const { bench, volts, supply } = await watchedBench({}, 1);
  await withInstruments(bench, ['bias'], log, ({ bias }) => bias.setVolts([1.5, 0]));
  const told = volts().map(([first]) => first);
  const top = told.indexOf(1.5);
  for (const leg of [told.slice(0, top), told.slice(top)])
    expect(leg.some((one) => one > 0 && one < 1.5)).toBe(true);
  const set = supply.history.map(({ volts: [first] }) => first);
  for (const one of told.filter((value) => value !== 'off'))
    expect(set).toContainEqual(expect.closeTo(one, 6));
});

it('calls the voltages unknown once the supply is lost', async () => {
  const { bench, events, volts, servers } = await watchedBench();
  const job = withInstruments(bench, ['bias'], log, async ({ bias }) => {
    await bias.setVolts([12, 3.5]);
    await servers.bias.close();
  });
  await expect(job).rejects.toThrow('may still be live');
  expect(volts().at(-1)).toEqual(['unknown', 'unknown']);
  expect(events.at(-1)).toEqual({ kind: 'failed', role: 'bias' });
});

it('gets safe though the watcher throws', async () => {
  const { bench, supply } = await watchedBench();
  const watch = () => {
    throw new Error('no');
  };
  await withInstruments({ ...bench, access: { watch } }, ['bias'], log, ({ bias }) => bias.setVolts([12, 3]));
  expect(supply.volts()).toEqual([0, 0, 0]);
});

it('makes held bias safe though the positioner is dead', async () => {
  const { bench, supply, servers } = await watchedBench({ outputs: [{ volts: 14, isOn: true }] });
  await servers.positioner.close();
  await expect(makeSafe(bench)).rejects.toThrow(/the positioner .* refused the connection/);
  expect(supply.history.map(({ volts }) => volts[0])).toEqual([14, 9, 4, 0]);
});

it('stops the positioner though the supply is dead', async () => {
  const { bench, servers } = await watchedBench();
  await servers.bias.close();
  const sent = [];
  const onTraffic = (direction, bytes) => direction === 'sent' && sent.push(String(bytes));
  const access = { openLink: (address, options) => openLink(address, { ...options, onTraffic }) };
  await expect(makeSafe({ ...bench, access })).rejects.toThrow('may still be live');
  expect(sent.at(-1)).toMatch(/^\+?S\n$/);
});

it('sweeps until it is stopped, and touches only the VNA', async () => {
  const { bench, events } = await watchedBench();
  const stop = new AbortController();
  const watch = (event) => events.push(event) === 3 && stop.abort();
  await sweepUntilStopped({ ...bench, access: { watch } }, 'S11', stop.signal);
  expect(events.map(({ kind }) => kind)).toEqual(['connected', 'sweep', 'sweep', 'released']);
  expect(events[1]).toMatchObject({ parameters: ['S11'], frequenciesHz: Float64Array.of(1e9, 1.5e9, 2e9) });
});
