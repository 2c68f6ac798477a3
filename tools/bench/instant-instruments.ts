/** A board, an ENA and a turntable that answer at once, in a process of their own. Tells its parent their addresses. */
import { createInterface } from 'node:readline';
import { seededRandom } from '@beambench/kernel';
import { type Device, serveDevice, virtualBoard, virtualRotator } from '@beambench/virtual-bench';

const [channels, points, centreHz] = process.argv.slice(2).map(Number);
const frequencyHz = (i: number): number => centreHz + 1e5 * (i - (points >> 1));

function block(count: number, value: (i: number) => number): Buffer {
  const bytes = Buffer.from(Float64Array.from({ length: count }, (_, i) => value(i)).buffer);
  return Buffer.concat([Buffer.from(`#6${String(bytes.length).padStart(6, '0')}`), bytes, Buffer.from('\n')]);
}

const REPLIES: Partial<Record<string, string | Buffer>> = {
  '*IDN?': 'Agilent Technologies,E5071B,INSTANT,beambench\n',
  '*OPC?': '+1\n',
  ':SYST:ERR?': '+0,"No error"\n',
  ':SENS1:SWE:TYPE?': 'LIN\n',
  ':SENS1:SWE:POIN?': `${points}\n`,
  ':SENS1:FREQ:STAR?': `${frequencyHz(0)}\n`,
  ':SENS1:FREQ:STOP?': `${frequencyHz(points - 1)}\n`,
  ':SENS1:SWE:TIME?': '0\n',
  ':SENS1:FREQ:DATA?': block(points, frequencyHz),
};

/** Taken in turn, since a noisy trace that came twice running would be stale. */
const TRACES = [1, 2].map((seed) => block(2 * points, seededRandom(seed).normal));

const ena: Device = (connection) => {
  createInterface(connection).on('line', (line) => {
    if (line === ':CALC1:DATA:SDAT?') connection.write(TRACES.reverse()[0]);
    else if (line.endsWith('?')) connection.write(REPLIES[line] ?? '1\n');
  });
};

const devices = [virtualBoard(channels).device, ena, virtualRotator(Infinity).device];
const served = await Promise.all(devices.map((device) => serveDevice(device)));
process.on('disconnect', () => process.exit());
process.send?.(served.map(({ address }) => address));
