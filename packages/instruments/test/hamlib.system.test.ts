import { once } from 'node:events';
import { connectRotctld, openLink } from '@beambench/instruments';
import { serveDevice } from '@beambench/virtual-bench';
import { SerialPort } from 'serialport';
import { expect, it, onTestFinished, vi } from 'vitest';
import { serialCable, startProgram } from './system.js';

async function rotctld(...args) {
  const { address, close } = await serveDevice(() => undefined);
  await close();
  startProgram('rotctld', 'libhamlib-utils', [...args, '-T', '127.0.0.1', '-t', new URL(address).port]);
  return async (settings) => {
    const link = await vi.waitFor(() => openLink(address, { name: 'rotctld' }), 10_000);
    onTestFinished(() => link.close());
    const azimuthDeg = async () =>
      Number(await link.ask('p\n', (received) => /^(.+)\n.+\n/.exec(received.toString())?.[1]));
    return { positioner: await connectRotctld(link, settings), azimuthDeg };
  };
}

it("waits for Hamlib's dummy rotator to arrive, and knows its range", async () => {
  const { positioner, azimuthDeg } = await (await rotctld('-m', '1'))();
  expect(positioner.identity).toBe('Dummy rotator');
  expect(await positioner.moveTo(-4.5)).toBe(-4.5);
  expect(await azimuthDeg()).toBe(-4.5);
  await expect(positioner.moveTo(999)).rejects.toThrow('can only turn from -180° to 450°');
});

it('stops it when a move is interrupted', async () => {
  const connect = await rotctld('-m', '1');
  const [{ positioner }, onlooker] = [await connect(), await connect()];
  await expect(positioner.moveTo(170, AbortSignal.timeout(500))).rejects.toThrow();
  await positioner.makeSafe();
  await new Promise((resolve) => setTimeout(resolve, 500));
  const stoppedDeg = await onlooker.azimuthDeg();
  await new Promise((resolve) => setTimeout(resolve, 500));
  expect(stoppedDeg).toBeGreaterThan(0);
  expect(await onlooker.azimuthDeg()).toBe(stoppedDeg);
});

/** A GS-232A that arrives at once, behind Hamlib's back end for it. `sent` lists the azimuths that it was given. */
async function gs232(azimuthDeg, settings, ...args) {
  const cable = await serialCable();
  const port = new SerialPort({ path: cable.device, baudRate: 9600 });
  onTestFinished(() => void (port.isOpen && port.close()));
  await once(port, 'open');
  const sent = [];
  let unfinished = '';
  port.on('data', (bytes) => {
    const lines = (unfinished + bytes).split('\r');
    unfinished = lines.pop();
    for (const line of lines) {
      if (line === 'C2') port.write(`+0${String(azimuthDeg).padStart(3, '0')}+0000\r\n`);
      if (line.startsWith('W')) sent.push((azimuthDeg = Number(line.slice(1, 4))));
    }
  });
  const { positioner } = await (await rotctld('-m', '601', '-r', cable.host, ...args))(settings);
  return { positioner, sent };
}

it.each([
  [0, [], -10],
  [20, ['-o', '-20'], 10],
  [350, ['-C', 'south_zero=1'], 190],
])(
  'sends a GS-232 at %d° with %j nowhere, when %d° lies the long way round',
  async (atDeg, args, thetaDeg) => {
    const { positioner, sent } = await gs232(atDeg, {}, ...args);
    await expect(positioner.moveTo(thetaDeg)).rejects.toThrow('can only turn from');
    await positioner.makeSafe();
    expect(sent).toEqual([]);
  },
);

it.each([
  [360, { minDeg: -90, maxDeg: 90 }, [], [350, 360, 370]],
  [180, { broadsideDeg: 180 }, [], [170, 180, 190]],
  [180, {}, ['-C', 'south_zero=1'], [170, 180, 190]],
  [90, { broadsideDeg: 270 }, ['-C', 'south_zero=1'], [80, 90, 100]],
])('takes a GS-232 at %d° through a cut with %j and %j', async (atDeg, settings, args, azimuthsDeg) => {
  const { positioner, sent } = await gs232(atDeg, settings, ...args);
  for (const thetaDeg of [-10, 0, 10]) expect(await positioner.moveTo(thetaDeg)).toBe(thetaDeg);
  expect(sent).toEqual(azimuthsDeg);
});
