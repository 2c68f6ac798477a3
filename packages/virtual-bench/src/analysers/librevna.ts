// After jankae/LibreVNA (scpi.cpp, appwindow.cpp, VNA/vna.cpp) at each version's tag.
import type { ComplexArray } from '@beambench/kernel';
import { type Device, lineDevice } from '../device.js';
import { linearSweep, PARAMETERS, type Reach, type Response, widened } from './analyser.js';

const COMMAND_ERROR = 32;
const FAILED = 'ERROR';

type Handler = (argument: string) => string | undefined;
interface Sweep {
  readonly hz: Float64Array;
  readonly traces: Map<string, ComplexArray>;
}

const truth = (value: boolean): string => (value ? 'TRUE' : 'FALSE');

/**
 * The LibreVNA's PC program, which has yet to connect to its device. Before 1.6 it answers every command, with an empty
 * line or ERROR; since then its failures show only in `*ESR?`. A sweep moves on at each question about it.
 */
export function virtualLibreVna(response: Response, version = '1.6.5', reach: Reach = {}): Device {
  const since = (first: string): boolean => version.localeCompare(first, 'en', { numeric: true }) >= 0;
  const rangeHz = widened([100e3, 6e9], reach.startHz, reach.stopHz, ...(reach.foundHz ?? []));
  const ranges = Object.entries({
    'VNA:FREQ:START': rangeHz,
    'VNA:FREQ:STOP': rangeHz,
    'VNA:ACQ:POINTS': widened([2, 4501], reach.points),
    'VNA:ACQ:IFBW': widened([10, 50e3], reach.ifBandwidthHz),
    'VNA:ACQ:AVG': [1, 99],
    'VNA:STIM:LVL': widened([-42, -10], reach.powerDbm),
  });
  const choices = Object.entries({
    'DEV:MODE': ['VNA', 'GEN', 'SA'],
    'VNA:SWEEP': ['FREQUENCY', 'POWER'],
    ...(since('1.6.1') && { 'VNA:SWEEPTYPE': ['LIN', 'LOG'] }),
  });
  const values = new Map<string, string>([
    ...ranges.map(([header, range]) => [header, String(range[/START|AVG/.test(header) ? 0 : 1])] as const),
    ...choices.map(([header, [preset]]) => [header, preset] as const),
  ]);
  reach.foundHz?.forEach((hz, end) => values.set(['VNA:FREQ:START', 'VNA:FREQ:STOP'][end], String(hz)));
  const value = (header: string): number => Number(values.get(header));
  const traces = new Map(PARAMETERS.map((name) => [name, { parameter: name, isPaused: false }]));
  let [isConnected, isSingle, calibration, status] = [false, false, 'SOLT_12', 0];
  /** A single sweep counts as running until one more point has come. */
  let stopsAtMs = Infinity;
  let shown: Sweep | undefined;
  let coming: { sweep: Sweep; answers: boolean[] } | undefined;
  const isRunning = (): boolean => performance.now() < stopsAtMs;

  function run(): string {
    const [startHz, stopHz, points] = ['VNA:FREQ:START', 'VNA:FREQ:STOP', 'VNA:ACQ:POINTS'].map(value);
    const hz =
      values.get('VNA:SWEEPTYPE') === 'LOG'
        ? linearSweep(Math.log(startHz), Math.log(stopHz), points).map(Math.exp)
        : linearSweep(startHz, stopHz, points);
    const measured = [...traces].map(([name, { parameter }]) => [name, response(parameter, hz)] as const);
    // Version 1.4 clears its traces only once the device has answered.
    coming = {
      sweep: { hz, traces: new Map(measured) },
      answers: since('1.5') ? [false] : [true, true, false],
    };
    stopsAtMs = Infinity;
    return '';
  }

  function finished(): string {
    const early = coming?.answers.shift();
    if (early !== undefined) return truth(early);
    if (coming && isSingle) stopsAtMs = performance.now() + 1000 / value('VNA:ACQ:IFBW');
    [shown, coming] = [coming?.sweep ?? shown, undefined];
    return truth(true);
  }

  function single(argument: string): string {
    const isIgnored = since('1.6.2') && isSingle && isRunning();
    isSingle = argument === 'TRUE';
    return (isSingle ? !isIgnored : !since('1.5')) ? run() : '';
  }

  function identity(): string {
    if (!since('1.5')) return 'LibreVNA-GUI';
    const serial = isConnected ? 'VIRTUAL' : 'Not connected';
    return `LibreVNA,LibreVNA-GUI,${since('1.6.3') ? serial : 'dummy_serial'},${version}`;
  }

  /** Gives the answer to a command that was carried out. */
  const done =
    (action: (argument: string) => unknown): Handler =>
    (argument) => {
      action(argument);
      return '';
    };

  const handlers: Partial<Record<string, Handler>> = {
    '*IDN?': identity,
    'DEV:CONN': done(() => (isConnected = true)),
    'DEV:CONN?': () => (isConnected ? 'VIRTUAL' : 'Not connected'),
    'VNA:ACQ:SINGLE': (argument) => (isConnected ? single(argument) : undefined),
    'VNA:ACQ:SINGLE?': () => truth(isSingle),
    'VNA:ACQ:FIN?': finished,
    'VNA:CAL:RESET': done(() => (calibration = 'None')),
    [since('1.5') ? 'VNA:CAL:ACTIVE?' : 'VNA:CAL:TYPE?']: () => calibration,
    'VNA:TRAC:LIST?': () => [...traces.keys()].join(','),
    'VNA:TRAC:DEL': done((name) => traces.delete(name)),
    'VNA:TRAC:PAUSE': done((name) => traces.set(name, { parameter: name, isPaused: true })),
    'VNA:TRAC:PAUSED?': (name) => truth(traces.get(name)?.isPaused === true),
    'VNA:TRAC:PARAM': done((words) =>
      traces.set(words.slice(0, 3), { parameter: words.slice(4), isPaused: false }),
    ),
    'VNA:TRAC:PARAM?': (name) => traces.get(name)?.parameter,
    'VNA:TRAC:DATA?': (name) => {
      const trace = shown?.traces.get(name);
      return (
        trace && Array.from(shown?.hz ?? [], (hz, i) => `[${hz},${trace.re[i]},${trace.im[i]}]`).join(',')
      );
    },
    ...(since('1.5') && {
      'VNA:ACQ:RUN': run,
      'VNA:ACQ:RUN?': () => truth(isRunning()),
      'VNA:ACQ:STOP': done(() => ([coming, stopsAtMs] = [undefined, 0])),
    }),
    ...(since('1.6') && {
      '*ESR?': () => {
        const read = status;
        status = 0;
        return String(read);
      },
    }),
  };
  for (const header of values.keys()) handlers[`${header}?`] = () => values.get(header);
  for (const [header, [least, most]] of ranges) {
    const set = done((argument) =>
      values.set(header, String(Math.max(least, Math.min(most, Number(argument))))),
    );
    handlers[header] = (argument) => (Number.isFinite(parseFloat(argument)) ? set(argument) : undefined);
  }
  for (const [header, options] of choices) {
    const set = done((argument) => values.set(header, argument));
    handlers[header] = (argument) => (options.includes(argument) ? set(argument) : undefined);
  }

  return lineDevice((line) => {
    const [header, ...words] = line.toUpperCase().split(/\s+/);
    const answer = handlers[header]?.(words.join(' ')) ?? FAILED;
    if (!since('1.6')) return `${answer}\n`;
    if (answer === FAILED) status |= COMMAND_ERROR;
    return answer === FAILED || answer === '' ? undefined : `${answer}\n`;
  });
}
