import { once } from 'node:events';
import { compareCuts } from '@beambench/analysis';
import { simulateCut, steps } from '@beambench/kernel';
import { measure, readRun, steer } from '@beambench/procedures';
import { SerialPort } from 'serialport';
import { expect, it, onTestFinished, vi } from 'vitest';
import { serialCable } from '../../instruments/test/system.js';
import { design, scratchFolder, virtualBench } from './benches.js';

async function boardOnCable({ isPowered }) {
  const [cable, { devices, benchWith }] = [await serialCable(), await virtualBench({ name: 'ideal' })];
  const port = new SerialPort({ path: cable.device, baudRate: 115200 });
  onTestFinished(() => void (port.isOpen && port.close()));
  await once(port, 'open');
  if (isPowered) devices.beamformer(port);
  return {
    ...cable,
    bench: benchWith({ beamformer: { address: `serial://${cable.host}?baud=115200`, timeout: '2 s' } }),
  };
}

it('steers through serialport', async () => {
  const { bench } = await boardOnCable({ isPowered: true });
  const [{ beam, pattern }] = await measure(design, bench, {
    folder: scratchFolder(),
    scansDeg: [12],
    anglesDeg: [...steps(-30, 30, 1)],
  });
  expect(compareCuts(pattern, simulateCut(beam)).straySignalDb).toBeLessThan(-100);
});

it('names a board that is silent', async () => {
  const { bench } = await boardOnCable({ isPowered: false });
  await expect(steer(design, bench, { scanDeg: 0 })).rejects.toThrow(
    /the beamformer \(text-board at serial:.*did not answer "ID\?"/,
  );
});

it('keeps the readings when the cable is pulled, and records none with the board gone', async () => {
  const { bench, unplug } = await boardOnCable({ isPowered: true });
  const options = {
    folder: scratchFolder(),
    scansDeg: [0, 6],
    anglesDeg: [...steps(0, 49, 1)],
    onProgress: (done) => done === 5 && unplug(),
  };
  const warn = vi.fn();
  await expect(measure(design, { ...bench, access: { warn } }, options)).rejects.toThrow(
    /the beamformer .* is not plugged in/,
  );
  expect(warn).toHaveBeenCalledWith(
    expect.stringMatching(/the beamformer .* dropped the connection.*Connecting again/),
  );
  expect((await readRun(options.folder)).readings).toHaveLength(5);
});
