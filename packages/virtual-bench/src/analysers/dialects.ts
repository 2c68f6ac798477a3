import type { Device } from '../device.js';
import { choiceIn, type Handler, scpiDevice, ScpiError } from '../scpi.js';
import {
  type Analyser,
  analyserCore,
  type Commands,
  numberedTraces,
  PARAMETERS,
  type Response,
} from './analyser.js';

const MOST_HZ = 20e9;

export function virtualCopperMountain(response: Response): Device {
  const analyser = analyserCore(response, MOST_HZ);
  const formats: string[] = [];
  return scpiDevice({
    '*IDN?': () => 'CMT, S5180, VIRTUAL, beambench',
    ...analyser.commands('SENS1:BWID'),
    ...numberedTraces(analyser, 'TRIG:SEQ:SING'),
    'CALC1:TRAC#:FORM': (argument, trace) => void (formats[trace] = argument),
    'CALC1:TRAC#:DATA:FDAT?': (_, trace) => {
      if (formats[trace] !== 'POL') throw new ScpiError(-221, 'Only the polar format is modelled');
      return analyser.data(analyser.traceIn(trace));
    },
  });
}

export function virtualPna(response: Response): Device {
  const analyser = analyserCore(response, MOST_HZ);
  const { state } = analyser;
  return scpiDevice({
    '*IDN?': () => 'Keysight Technologies,N5222B,VIRTUAL,beambench',
    ...namedTraces(analyser, 'SDATA'),
    'CALC1:PAR:EXT': define(analyser, /^'(\w+)',(S\d\d)$/),
    'CALC1:PAR:CAT:EXT?': () => `"${catalogue(analyser)}"`,
    'SENS1:X?': analyser.frequencies,
    'TRIG:SOUR': (argument) => void (state.trigger = choiceIn(argument, ['IMM', 'EXT', 'MAN'])),
    'SENS1:SWE:MODE?': () => (state.isContinuous ? 'CONT' : 'HOLD'),
    'SENS1:SWE:MODE': (argument) => {
      state.isContinuous = choiceIn(argument, ['CONT', 'HOLD', 'SING']) === 'CONT';
      if (argument === 'SING' && state.trigger === 'IMM') analyser.sweep();
      return undefined;
    },
  });
}

export function virtualRohdeSchwarz(response: Response): Device {
  const analyser = analyserCore(response, MOST_HZ);
  return scpiDevice({
    '*IDN?': () => 'Rohde-Schwarz,ZNB20-2Port,VIRTUAL,beambench',
    ...namedTraces(analyser, 'SDAT'),
    'CALC1:PAR:SDEF': define(analyser, /^'(\w+)','(S\d\d)'$/),
    'CALC1:PAR:CAT?': () => `'${catalogue(analyser)}'`,
    'CALC1:DATA:STIM?': analyser.frequencies,
    'INIT1:IMM': () => {
      if (analyser.state.isContinuous) throw new ScpiError(-213, 'Init ignored');
      analyser.sweep();
      return undefined;
    },
  });
}

function namedTraces(analyser: Analyser, complexData: string): Commands {
  const { state } = analyser;
  function indexOf(argument: string): number {
    const index = state.traces.findIndex(({ name = '' }) => argument === `'${name}'`);
    if (index < 0) throw new ScpiError(-224, 'No such trace');
    return index;
  }
  return {
    ...analyser.commands('SENS1:BWID'),
    'SENS1:SWE:TIME?': analyser.sweepTime,
    FORM: (argument) => void (state.isBinary = choiceIn(argument, ['ASC,0', 'REAL,64']) === 'REAL,64'),
    'CALC1:PAR:SEL': (argument) => void (state.selected = indexOf(argument)),
    'CALC1:PAR:DEL': (argument) => void state.traces.splice(indexOf(argument), 1),
    'CALC1:DATA?': (argument) => {
      choiceIn(argument, [complexData]);
      return analyser.data();
    },
  };
}

function define({ state }: Analyser, form: RegExp): Handler {
  return (argument) => {
    const [, name = '', parameter = ''] = form.exec(argument) ?? [];
    if (state.traces.some((trace) => trace.name === name)) throw new ScpiError(-221, 'Duplicate trace name');
    state.traces.push({ name, parameter: choiceIn(parameter, PARAMETERS) });
    return undefined;
  };
}

function catalogue({ state }: Analyser): string {
  return state.traces.flatMap(({ name, parameter }) => [name, parameter]).join(',');
}
