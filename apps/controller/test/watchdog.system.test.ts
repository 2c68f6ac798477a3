import { SerialPort } from 'serialport';
import { expect, it, onTestFinished } from 'vitest';
import { serialCable } from '../../../packages/instruments/test/system.js';
import { run, start } from './cli.js';
import { BENCH, folderWith, slowDac, until } from './killed.js';

it("takes over a killed job's serial port, and ramps the DAC down", async () => {
  const { dac, device, entry, expectGentle } = slowDac();
  const cable = await serialCable();
  const port = new SerialPort({ path: cable.device, baudRate: 115200 });
  onTestFinished(() => void port.close(() => undefined));
  device(port);
  const cwd = folderWith({ bias: { ...entry, address: `serial://${cable.host}` } });

  const job = start(cwd, 'bias', ...BENCH, 'low=15');
  await until(() => dac.volts()[0] >= 0.5);
  job.child.kill('SIGKILL');
  await until(() => dac.volts()[0] === 0);
  expectGentle();
  expect(await run(cwd, 'doctor', ...BENCH)).toMatchObject({
    code: 0,
    stderr: expect.stringContaining('Made safe: the bias source.'),
  });
});
