import { once } from 'node:events';
import { readBench, writeBench } from '@beambench/formats';
import { cx, radians } from '@beambench/kernel';
import { measureAntenna, readRun } from '@beambench/procedures';
import { virtualAnalyser, virtualEmCenter, virtualGrbl, virtualPrologix } from '@beambench/virtual-bench';
import { SerialPort } from 'serialport';
import { expect, it, onTestFinished } from 'vitest';
import { serialCable } from '../../instruments/test/system.js';
import { scratchFolder } from './benches.js';

async function onCable(device, query = '') {
  const cable = await serialCable();
  const port = new SerialPort({ path: cable.device, baudRate: 115200 });
  onTestFinished(() => void (port.isOpen && port.close()));
  await once(port, 'open');
  device(port);
  return {
    unplug: cable.unplug,
    keys: { address: `serial://${cable.host}?baud=115200${query}`, timeout: '20 s' },
  };
}

const GRBL = [() => virtualGrbl(1e4, -40), { driver: 'grbl', zero: 'home' }];
const EMCENTER = [() => virtualEmCenter(1e4), { driver: 'emcenter', slot: 2, axis: 'A' }];

it.each([
  ['nanovna', 'vna', ...GRBL],
  ['nanovna-v2', 'positioner', ...EMCENTER],
  ['keysight-ena', 'positioner', ...GRBL],
])(
  "resumes with a %s on serial ports, after the %s's cable is pulled",
  async (driver, pulled, turntable, keys) => {
    const table = turntable();
    const analyser = virtualAnalyser(driver, (_, hz) =>
      cx.toArray(Array.from(hz, () => cx.polar(0.5, radians(table.azimuthDeg())))),
    );
    const plugIn = {
      vna: () =>
        driver === 'keysight-ena'
          ? onCable(virtualPrologix({ 16: analyser }), '&gpib=16')
          : onCable(analyser),
      positioner: () => onCable(table.device),
    };
    const cables = { vna: await plugIn.vna(), positioner: await plugIn.positioner() };
    const plan = {
      folder: scratchFolder(),
      anglesDeg: [-40, -30, -20, -10, 0, 10, 20, 30],
      frequenciesHz: [1e9],
    };
    function sitting(options) {
      const vna = { driver, ...cables.vna.keys, start: '1 GHz', stop: '2 GHz', points: 51 };
      const positioner = { ...keys, ...cables.positioner.keys, minDeg: -40, maxDeg: 40, poll: '2 ms' };
      const bench = readBench({ name: 'bench.yaml', content: writeBench({ version: 1, vna, positioner }) });
      return measureAntenna(bench, { ...plan, ...options });
    }

    await expect(sitting({ onProgress: (done) => done === 3 && cables[pulled].unplug() })).rejects.toThrow(
      'dropped the connection',
    );
    expect((await readRun(plan.folder)).readings.length).toBeGreaterThanOrEqual(3);
    // It comes back under another name, as a USB port does.
    cables[pulled] = await plugIn[pulled]();
    const [{ pattern }] = await sitting({ resume: true });
    expect([...pattern.phaseDeg]).toEqual(plan.anglesDeg.map((angleDeg) => expect.closeTo(angleDeg, 5)));
  },
);
