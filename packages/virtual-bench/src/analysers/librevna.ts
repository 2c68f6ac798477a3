import type { ComplexArray } from '@beambench/kernel';
import { type Device, lineDevice } from '../device.js';
import { linearSweep, PARAMETERS, type Response } from './analyser.js';

const SWEEP_MS = 2;
const COMMAND_ERROR = 32;
const RANGES = new Map([
  ['VNA:FREQ:START', [100e3, 6e9]],
  ['VNA:FREQ:STOP', [100e3, 6e9]],
  ['VNA:ACQ:POINTS', [2, 4501]],
  ['VNA:ACQ:IFBW', [10, 50e3]],
  ['VNA:ACQ:AVG', [1, 99]],
  ['VNA:STIM:LVL', [-42, -10]],
]);

/** The LibreVNA's PC program, which has yet to connect to its device. Its failures show only in `*ESR?`. */
export function virtualLibreVna(response: Response): Device {
  const values = new Map(
    [...RANGES].map(([header, [least, most]]) => [header, /START|AVG/.test(header) ? least : most]),
  );
  const value = (header: string): number => values.get(header) ?? NaN;
  let [isConnected, isSingle, status] = [false, false, 0];
  let shown: { hz: Float64Array; traces: Map<string, ComplexArray> } | undefined;
  let sweep: { result: typeof shown; endMs: number } | undefined;

  function start(): void {
    const hz = linearSweep(value('VNA:FREQ:START'), value('VNA:FREQ:STOP'), value('VNA:ACQ:POINTS'));
    const traces = new Map(PARAMETERS.map((parameter) => [parameter, response(parameter, hz)]));
    sweep = { result: { hz, traces }, endMs: performance.now() + SWEEP_MS };
  }

  function answer(line: string): string | undefined {
    if (sweep && performance.now() >= sweep.endMs) [shown, sweep] = [sweep.result, undefined];
    const [header, argument = ''] = line.toUpperCase().split(/\s+/);
    const [range, trace] = [RANGES.get(header), shown?.traces.get(argument)];
    if (header === '*IDN?')
      return `LibreVNA,LibreVNA-GUI,${isConnected ? 'VIRTUAL' : 'Not connected'},beambench`;
    if (header === '*ESR?') {
      const read = status;
      status = 0;
      return String(read);
    }
    if (header === 'VNA:ACQ:FIN?') return sweep ? 'FALSE' : 'TRUE';
    if (header === 'VNA:ACQ:SINGLE?') return isSingle ? 'TRUE' : 'FALSE';
    if (header.endsWith('?') && values.has(header.slice(0, -1))) return String(value(header.slice(0, -1)));
    if (header === 'VNA:TRAC:DATA?' && shown && trace) {
      return Array.from(shown.hz, (hz, i) => `[${hz},${trace.re[i]},${trace.im[i]}]`).join(',');
    }
    if (header === 'DEV:CONN') isConnected = true;
    else if (header === 'VNA:ACQ:SINGLE' && isConnected) {
      isSingle = argument === 'TRUE';
      if (isSingle) start();
    } else if (range && Number.isFinite(parseFloat(argument))) {
      values.set(header, Math.max(range[0], Math.min(range[1], Number(argument))));
    } else if (!['DEV:MODE VNA', 'VNA:SWEEP FREQUENCY'].includes(`${header} ${argument}`))
      status |= COMMAND_ERROR;
    return undefined;
  }
  return lineDevice((line) => answer(line)?.concat('\n'));
}
