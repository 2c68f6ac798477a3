import { setTimeout } from 'node:timers/promises';
import { type ComplexArray, complexArray } from '@beambench/kernel';
import type { Device } from './device.js';
import { choiceIn, type Handler, numberIn, scpiDevice, ScpiError, switchIn } from './scpi.js';

/** What is connected to the analyser: one S-parameter over frequency, as it is at this moment. */
export type Response = (parameter: string, frequenciesHz: Float64Array) => ComplexArray;

const SECONDS_PER_POINT = 1e-5;
const PARAMETERS = ['S11', 'S21', 'S12', 'S22'];

/** An E5071B, but for the top frequency, which is `mostHz`. A value out of range is set to the nearest limit. */
export function virtualEna(response: Response, mostHz = 8.5e9): Device {
  const state = {
    parameters: ['S11'],
    selected: 0,
    format: 'ASC',
    byteOrder: 'NORM',
    trigger: 'INT',
    isContinuous: true,
    isAveraging: false,
    traces: [] as ComplexArray[],
    sweeping: Promise.resolve(),
  };
  const stimulus = { start: 300e3, stop: mostHz, points: 201, bandwidth: 100e3, power: 0 };

  const frequenciesHz = (): Float64Array => {
    const { start, stop, points } = stimulus;
    return Float64Array.from({ length: points }, (_, i) => start + ((stop - start) * i) / (points - 1));
  };

  function setting(
    header: string,
    key: keyof typeof stimulus,
    least: number,
    most: number,
  ): Record<string, Handler> {
    return {
      [header]: (argument) => void (stimulus[key] = Math.max(least, Math.min(most, numberIn(argument)))),
      [`${header}?`]: () =>
        key === 'points' ? `+${stimulus[key]}` : stimulus[key].toExponential(11).toUpperCase(),
    };
  }

  function numbers(values: Float64Array): string | Buffer {
    if (state.format === 'ASC')
      return Array.from(values, (value) => value.toExponential(11).toUpperCase()).join(',');
    const bytes = Buffer.from(Float64Array.from(values).buffer);
    if (state.byteOrder === 'NORM') bytes.swap64();
    return Buffer.concat([Buffer.from(`#6${String(bytes.length).padStart(6, '0')}`), bytes]);
  }

  /** The data stay stale until the sweep has ended. */
  async function sweep(): Promise<void> {
    const traces = state.parameters.map((parameter) => response(parameter, frequenciesHz()));
    await setTimeout(1000 * SECONDS_PER_POINT * stimulus.points);
    state.traces = traces;
  }

  function traceIn(suffix: number): number {
    if (!(suffix - 1 in state.parameters)) throw new ScpiError(-114, 'Header suffix out of range');
    return suffix - 1;
  }

  return scpiDevice({
    '*IDN?': () => 'Agilent Technologies,E5071B,VIRTUAL,beambench',
    '*OPC?': () => state.sweeping.then(() => '+1'),
    ...setting('SENS1:FREQ:STAR', 'start', 300e3, mostHz),
    ...setting('SENS1:FREQ:STOP', 'stop', 300e3, mostHz),
    ...setting('SENS1:SWE:POIN', 'points', 2, 1601),
    ...setting('SENS1:BAND', 'bandwidth', 10, 100e3),
    ...setting('SOUR1:POW', 'power', -55, 10),
    'SENS1:SWE:TYPE': (argument) => void choiceIn(argument, ['LIN']),
    'SENS1:SWE:TIME?': () => String(SECONDS_PER_POINT * stimulus.points),
    'SENS1:AVER:STAT': (argument) => void (state.isAveraging = switchIn(argument)),
    'SENS1:AVER:STAT?': () => (state.isAveraging ? '1' : '0'),
    'SENS1:FREQ:DATA?': () => numbers(frequenciesHz()),
    'CALC1:PAR:COUN': (argument) => {
      const length = Number(choiceIn(argument, ['1', '2', '3', '4']));
      state.parameters = Array.from({ length }, (_, i) => state.parameters.at(i) ?? PARAMETERS[i]);
      return undefined;
    },
    'CALC1:PAR#:DEF': (argument, trace) =>
      void (state.parameters[traceIn(trace)] = choiceIn(argument, PARAMETERS)),
    'CALC1:PAR#:SEL': (_, trace) => void (state.selected = traceIn(trace)),
    'CALC1:DATA:SDAT?': () => {
      const { re, im } = state.traces.at(state.selected) ?? complexArray(stimulus.points);
      return numbers(Float64Array.from({ length: 2 * re.length }, (_, i) => (i % 2 ? im : re)[i >> 1]));
    },
    'FORM:DATA': (argument) => void (state.format = choiceIn(argument, ['ASC', 'REAL'])),
    'FORM:BORD': (argument) => void (state.byteOrder = choiceIn(argument, ['NORM', 'SWAP'])),
    'INIT1:CONT': (argument) => void (state.isContinuous = switchIn(argument)),
    'TRIG:SOUR': (argument) => void (state.trigger = choiceIn(argument, ['INT', 'BUS', 'EXT', 'MAN'])),
    'TRIG:SOUR?': () => state.trigger,
    'TRIG:SING': () => {
      if (state.trigger !== 'BUS' || !state.isContinuous) throw new ScpiError(-211, 'Trigger ignored');
      state.sweeping = sweep();
      return undefined;
    },
  });
}
