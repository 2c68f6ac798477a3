// What the SCPI analysers have in common, whatever they call it.
import { setTimeout } from 'node:timers/promises';
import { type ComplexArray, complexArray, seededRandom } from '@beambench/kernel';
import { choiceIn, type Handler, numberIn, ScpiError, switchIn } from '../scpi.js';

/** What is connected to the analyser: one S-parameter over frequency, as it is at this moment. */
export type Response = (parameter: string, frequenciesHz: Float64Array) => ComplexArray;

export const PARAMETERS = ['S11', 'S21', 'S12', 'S22'];
const SECONDS_PER_POINT = 1e-5;

/** The size of what the receivers read with the source off. */
const NOISE_FLOOR = 1e-5;

/** A sweep that a stand-in must be able to take, whatever the limits of the model that it follows. */
export interface Reach {
  readonly startHz?: number;
  readonly stopHz?: number;
  readonly points?: number;
  readonly ifBandwidthHz?: number;
  readonly powerDbm?: number;
  /** The sweep that it is found with. By default, its whole range. */
  readonly foundHz?: readonly [start: number, stop: number];
}

export function widened(
  [least, most]: readonly number[],
  ...values: (number | undefined)[]
): [number, number] {
  const given = values.filter((value) => value !== undefined);
  return [Math.min(least, ...given), Math.max(most, ...given)];
}

export type Commands = Record<string, Handler>;

export function linearSweep(startHz: number, stopHz: number, points: number): Float64Array {
  return Float64Array.from(
    { length: points },
    (_, i) => startHz + ((stopHz - startHz) * i) / Math.max(1, points - 1),
  );
}

export interface Analyser {
  /** Each trace's parameter, and its name where traces have names. */
  readonly state: { traces: { name?: string; parameter: string; data?: ComplexArray }[]; selected: number };
  /** A setting's present value, by its header. Switches are 0 or 1. */
  readonly settings: Map<string, string>;
  /** Adds settings with these choices, of which the first is preset. */
  readonly choices: (table: Readonly<Record<string, readonly string[]>>) => Commands;
  /** Those that every dialect has, given its header for the IF bandwidth. */
  readonly commands: (bandwidth: string) => Commands;
  /** Whether the sweep has left the range that it was calibrated over, by `SENS1:CORR:COLL:SAVE`. */
  readonly isPastCalibration: () => boolean;
  /** With `isOnePoint`, the rest of each trace keeps its old values. */
  readonly sweep: (isOnePoint?: boolean) => void;
  readonly sweepTime: Handler;
  readonly frequencies: Handler;
  /** Real and imaginary parts, of the selected trace by default. */
  readonly data: (trace?: number) => string | Buffer;
  /** From a header's suffix to an index. */
  readonly traceIn: (suffix: number) => number;
}

export const [OFF, ON] = [
  ['0', '1'],
  ['1', '0'],
];

/** Channel 1 of an analyser, calibrated over its whole range. A value out of range is set to the nearest limit. */
export function analyserCore(response: Response, mostHz: number, reach: Reach = {}): Analyser {
  const state: Analyser['state'] = { traces: [{ name: 'TRC1', parameter: 'S11' }], selected: 0 };
  const settings = new Map<string, string>();
  const rangeHz = widened([300e3, mostHz], reach.startHz, reach.stopHz, ...(reach.foundHz ?? []));
  const [start, stop] = reach.foundHz ?? rangeHz;
  const stimulus = { start, stop, points: 201, bandwidth: 100e3, power: 0 };
  const random = seededRandom(1);
  let [calibrated, sweeping] = [{ ...stimulus }, Promise.resolve()];
  const text = (value: number): string => value.toExponential(11).toUpperCase();
  const frequenciesHz = (): Float64Array => linearSweep(stimulus.start, stimulus.stop, stimulus.points);

  function setting(header: string, key: keyof typeof stimulus, [least, most]: readonly number[]): Commands {
    return {
      [header]: (argument) => void (stimulus[key] = Math.max(least, Math.min(most, numberIn(argument)))),
      [`${header}?`]: () => (key === 'points' ? `+${stimulus[key]}` : text(stimulus[key])),
    };
  }

  function choices(table: Readonly<Record<string, readonly string[]>>): Commands {
    const handlers: Commands = {};
    for (const [header, options] of Object.entries(table)) {
      const isSwitch = options === ON || options === OFF;
      settings.set(header, options[0]);
      handlers[header] = (argument) =>
        void settings.set(
          header,
          isSwitch ? String(Number(switchIn(argument))) : choiceIn(argument, options),
        );
      handlers[`${header}?`] = () => settings.get(header);
    }
    return handlers;
  }

  function numbers(values: Float64Array): string | Buffer {
    const format = settings.get('FORM:DATA') ?? settings.get('FORM');
    if (!format?.startsWith('REAL')) return Array.from(values, text).join(',');
    const bytes = Buffer.from(Float64Array.from(values).buffer);
    if (settings.get('FORM:BORD') === 'NORM') bytes.swap64();
    const count = String(bytes.length).padStart(6, '0');
    return Buffer.concat([Buffer.from(`#${count.length}${count}`), bytes]);
  }

  function received(parameter: string): ComplexArray {
    if (settings.get('OUTP') === '1') return response(parameter, frequenciesHz());
    const noise = (): Float64Array => frequenciesHz().map(() => NOISE_FLOOR * random.normal());
    return { re: noise(), im: noise() };
  }

  /** The data stay stale until the sweep has ended. */
  function sweep(isOnePoint = false): void {
    const weight = settings.get('SENS1:AVER:STAT') === '1' ? 1 / 16 : 1;
    const taken = state.traces.map((trace) => [trace, received(trace.parameter)] as const);
    sweeping = setTimeout(1000 * SECONDS_PER_POINT * stimulus.points).then(() => {
      for (const [trace, data] of taken) {
        const blend = (part: 're' | 'im'): Float64Array =>
          data[part].map((now, i) => {
            const before = trace.data?.[part][i] ?? 0;
            return isOnePoint && i > 0 ? before : weight * now + (1 - weight) * before;
          });
        trace.data = weight === 1 && !isOnePoint ? data : { re: blend('re'), im: blend('im') };
      }
    });
  }

  function data(trace = state.selected): string | Buffer {
    const { re, im } = state.traces.at(trace)?.data ?? complexArray(stimulus.points);
    return numbers(new Float64Array(2 * re.length).map((_, i) => (i % 2 ? im : re)[i >> 1]));
  }

  function traceIn(suffix: number): number {
    if (!(suffix - 1 in state.traces)) throw new ScpiError(-114, 'Header suffix out of range');
    return suffix - 1;
  }

  const commands = (bandwidth: string): Commands => ({
    '*OPC?': () => sweeping.then(() => '+1'),
    ...setting('SENS1:FREQ:STAR', 'start', rangeHz),
    ...setting('SENS1:FREQ:STOP', 'stop', rangeHz),
    ...setting('SENS1:SWE:POIN', 'points', widened([2, 1601], reach.points)),
    ...setting(bandwidth, 'bandwidth', widened([10, 100e3], reach.ifBandwidthHz)),
    ...setting('SOUR1:POW', 'power', widened([-55, 10], reach.powerDbm)),
    ...choices({
      'SENS1:SWE:TYPE': ['LIN', 'POW'],
      'SENS1:AVER:STAT': OFF,
      'SENS1:CORR:STAT': ON,
      'FORM:BORD': ['NORM', 'SWAP'],
      'INIT1:CONT': ON,
      OUTP: ON,
    }),
    'SENS1:CORR:COLL:SAVE': () => void (calibrated = { ...stimulus }),
  });

  return {
    state,
    settings,
    choices,
    commands,
    isPastCalibration: () => stimulus.start < calibrated.start || stimulus.stop > calibrated.stop,
    sweep,
    sweepTime: () => String(SECONDS_PER_POINT * stimulus.points),
    frequencies: () =>
      numbers(
        settings.get('SENS1:SWE:TYPE') === 'POW' ? linearSweep(-20, 0, stimulus.points) : frequenciesHz(),
      ),
    data,
    traceIn,
  };
}

/** Numbered traces and a bus trigger, as the ENA and Copper Mountain's analysers have them. */
export function numberedTraces(analyser: Analyser, trigger: string): Commands {
  const { state, settings, traceIn } = analyser;
  // A trace that is no longer shown keeps its set-up.
  const all = PARAMETERS.map((parameter, i) => state.traces.at(i) ?? { parameter });
  let activeChannel = 1;
  return {
    ...analyser.choices({
      'FORM:DATA': ['ASC', 'REAL'],
      'TRIG:SOUR': ['INT', 'BUS', 'EXT', 'MAN'],
      'TRIG:SCOP': ['ALL', 'ACT'],
      'TRIG:POIN': OFF,
    }),
    'SENS1:FREQ:DATA?': analyser.frequencies,
    'CALC1:PAR:COUN': (argument) =>
      void (state.traces = all.slice(0, Number(choiceIn(String(numberIn(argument)), ['1', '2', '3', '4'])))),
    'CALC1:PAR:COUN?': () => `+${state.traces.length}`,
    'CALC1:PAR#:DEF': (argument, trace) =>
      void (state.traces[traceIn(trace)].parameter = choiceIn(argument, PARAMETERS)),
    'CALC1:PAR#:DEF?': (_, trace) => state.traces[traceIn(trace)].parameter,
    'CALC1:PAR#:SEL': (_, trace) => void (state.selected = traceIn(trace)),
    'DISP:WIND#:ACT': (_, channel) => void (activeChannel = channel),
    [trigger]: () => {
      if (settings.get('TRIG:SOUR') !== 'BUS' || settings.get('INIT1:CONT') !== '1')
        throw new ScpiError(-211, 'Trigger ignored');
      if (settings.get('TRIG:SCOP') === 'ALL' || activeChannel === 1)
        analyser.sweep(settings.get('TRIG:POIN') === '1');
      return undefined;
    },
  };
}
