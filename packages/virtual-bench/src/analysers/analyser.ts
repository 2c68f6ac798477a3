// What the SCPI analysers have in common, whatever they call it.
import { setTimeout } from 'node:timers/promises';
import { type ComplexArray, complexArray } from '@beambench/kernel';
import { choiceIn, type Handler, numberIn, ScpiError, switchIn } from '../scpi.js';

/** What is connected to the analyser: one S-parameter over frequency, as it is at this moment. */
export type Response = (parameter: string, frequenciesHz: Float64Array) => ComplexArray;

export const PARAMETERS = ['S11', 'S21', 'S12', 'S22'];
const SECONDS_PER_POINT = 1e-5;

export type Commands = Record<string, Handler>;

export function linearSweep(startHz: number, stopHz: number, points: number): Float64Array {
  return Float64Array.from(
    { length: points },
    (_, i) => startHz + ((stopHz - startHz) * i) / Math.max(1, points - 1),
  );
}

export interface Analyser {
  readonly state: {
    /** Each trace's parameter, and its name where traces have names. */
    traces: { name?: string; parameter: string; data?: ComplexArray }[];
    selected: number;
    isBinary: boolean;
    trigger: string;
    isContinuous: boolean;
  };
  /** Those that every dialect has, given its header for the IF bandwidth. */
  readonly commands: (bandwidth: string) => Commands;
  readonly sweep: () => void;
  readonly sweepTime: Handler;
  readonly frequencies: Handler;
  /** Real and imaginary parts, of the selected trace by default. */
  readonly data: (trace?: number) => string | Buffer;
  /** From a header's suffix to an index. */
  readonly traceIn: (suffix: number) => number;
}

/** Channel 1 of an analyser. A value out of range is set to the nearest limit. */
export function analyserCore(response: Response, mostHz: number): Analyser {
  const state: Analyser['state'] = {
    traces: [{ name: 'TRC1', parameter: 'S11' }],
    selected: 0,
    isBinary: false,
    trigger: 'INT',
    isContinuous: true,
  };
  const stimulus = { start: 300e3, stop: mostHz, points: 201, bandwidth: 100e3, power: 0 };
  let [byteOrder, isAveraging, sweeping] = ['NORM', false, Promise.resolve()];
  const frequenciesHz = (): Float64Array => linearSweep(stimulus.start, stimulus.stop, stimulus.points);
  const text = (value: number): string => value.toExponential(11).toUpperCase();

  function setting(header: string, key: keyof typeof stimulus, least: number, most: number): Commands {
    return {
      [header]: (argument) => void (stimulus[key] = Math.max(least, Math.min(most, numberIn(argument)))),
      [`${header}?`]: () => (key === 'points' ? `+${stimulus[key]}` : text(stimulus[key])),
    };
  }

  function numbers(values: Float64Array): string | Buffer {
    if (!state.isBinary) return Array.from(values, text).join(',');
    const bytes = Buffer.from(Float64Array.from(values).buffer);
    if (byteOrder === 'NORM') bytes.swap64();
    return Buffer.concat([Buffer.from(`#6${String(bytes.length).padStart(6, '0')}`), bytes]);
  }

  /** The data stay stale until the sweep has ended. */
  function sweep(): void {
    const taken = state.traces.map((trace) => [trace, response(trace.parameter, frequenciesHz())] as const);
    sweeping = setTimeout(1000 * SECONDS_PER_POINT * stimulus.points).then(() => {
      for (const [trace, data] of taken) trace.data = data;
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
    ...setting('SENS1:FREQ:STAR', 'start', 300e3, mostHz),
    ...setting('SENS1:FREQ:STOP', 'stop', 300e3, mostHz),
    ...setting('SENS1:SWE:POIN', 'points', 2, 1601),
    ...setting(bandwidth, 'bandwidth', 10, 100e3),
    ...setting('SOUR1:POW', 'power', -55, 10),
    'SENS1:SWE:TYPE': (argument) => void choiceIn(argument, ['LIN']),
    'SENS1:AVER:STAT': (argument) => void (isAveraging = switchIn(argument)),
    'SENS1:AVER:STAT?': () => (isAveraging ? '1' : '0'),
    'FORM:BORD': (argument) => void (byteOrder = choiceIn(argument, ['NORM', 'SWAP'])),
    'INIT1:CONT': (argument) => void (state.isContinuous = switchIn(argument)),
    'INIT1:CONT?': () => (state.isContinuous ? '1' : '0'),
  });

  return {
    state,
    commands,
    sweep,
    sweepTime: () => String(SECONDS_PER_POINT * stimulus.points),
    frequencies: () => numbers(frequenciesHz()),
    data,
    traceIn,
  };
}

/** Numbered traces and a bus trigger, as the ENA and Copper Mountain's analysers have them. */
export function numberedTraces({ state, sweep, frequencies, traceIn }: Analyser, trigger: string): Commands {
  return {
    'SENS1:FREQ:DATA?': frequencies,
    'CALC1:PAR:COUN': (argument) => {
      const length = Number(choiceIn(argument, ['1', '2', '3', '4']));
      state.traces = Array.from({ length }, (_, i) => state.traces.at(i) ?? { parameter: PARAMETERS[i] });
      return undefined;
    },
    'CALC1:PAR#:DEF': (argument, trace) =>
      void (state.traces[traceIn(trace)].parameter = choiceIn(argument, PARAMETERS)),
    'CALC1:PAR#:SEL': (_, trace) => void (state.selected = traceIn(trace)),
    'FORM:DATA': (argument) => void (state.isBinary = choiceIn(argument, ['ASC', 'REAL']) === 'REAL'),
    'TRIG:SOUR': (argument) => void (state.trigger = choiceIn(argument, ['INT', 'BUS', 'EXT', 'MAN'])),
    'TRIG:SOUR?': () => state.trigger,
    [trigger]: () => {
      if (state.trigger !== 'BUS' || !state.isContinuous) throw new ScpiError(-211, 'Trigger ignored');
      sweep();
      return undefined;
    },
  };
}
