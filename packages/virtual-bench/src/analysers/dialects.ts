import type { Device } from '../device.js';
import { choiceIn, type Handler, scpiDevice, ScpiError } from '../scpi.js';
import {
  type Analyser,
  analyserCore,
  type Commands,
  numberedTraces,
  PARAMETERS,
  type Reach,
  type Response,
} from './analyser.js';

const MOST_HZ = 20e9;

export function virtualCopperMountain(response: Response, reach?: Reach): Device {
  const analyser = analyserCore(response, MOST_HZ, reach);
  return scpiDevice({
    '*IDN?': () => 'CMT, S5180, VIRTUAL, beambench',
    ...analyser.commands('SENS1:BWID'),
    ...numberedTraces(analyser, 'TRIG:SEQ:SING'),
    'CALC1:TRAC#:DATA:SDAT?': (_, trace) => analyser.data(analyser.traceIn(trace)),
  });
}

/** It switches its correction off when the sweep leaves the calibrated range. */
export function virtualPna(response: Response, reach?: Reach): Device {
  const analyser = analyserCore(response, MOST_HZ, reach);
  const { settings } = analyser;
  let mode = 'CONT';
  return scpiDevice({
    '*IDN?': () => 'Keysight Technologies,N5222B,VIRTUAL,beambench',
    ...namedTraces(analyser, 'SDATA'),
    ...analyser.choices({ 'TRIG:SOUR': ['IMM', 'EXT', 'MAN'], 'SENS1:SWE:TRIG:MODE': ['CHAN', 'POIN'] }),
    'CALC1:PAR:EXT': define(analyser, /^'(\w+)',(S\d\d)$/),
    'CALC1:PAR:CAT:EXT?': () => `"${catalogue(analyser)}"`,
    'SENS1:X?': analyser.frequencies,
    'SENS1:CORR:STAT?': () => {
      if (analyser.isPastCalibration()) settings.set('SENS1:CORR:STAT', '0');
      return settings.get('SENS1:CORR:STAT');
    },
    'SENS1:SWE:MODE?': () => mode,
    'SENS1:SWE:MODE': (argument) => {
      mode = choiceIn(argument, ['CONT', 'HOLD', 'SING']) === 'CONT' ? 'CONT' : 'HOLD';
      if (argument === 'SING' && settings.get('TRIG:SOUR') === 'IMM')
        analyser.sweep(settings.get('SENS1:SWE:TRIG:MODE') === 'POIN');
      return undefined;
    },
  });
}

export function virtualRohdeSchwarz(response: Response, reach?: Reach): Device {
  const analyser = analyserCore(response, MOST_HZ, reach);
  const { settings } = analyser;
  return scpiDevice({
    '*IDN?': () => 'Rohde-Schwarz,ZNB20-2Port,VIRTUAL,beambench',
    ...namedTraces(analyser, 'SDAT'),
    ...analyser.choices({ 'TRIG1:SOUR': ['IMM', 'EXT', 'MAN'], 'SENS1:SWE:COUN': ['1', '10', '100'] }),
    'CALC1:PAR:SDEF': define(analyser, /^'(\w+)','(S\d\d)'$/),
    'CALC1:PAR:CAT?': () => `'${catalogue(analyser)}'`,
    'CALC1:DATA:STIM?': analyser.frequencies,
    'INIT1:IMM': () => {
      if (settings.get('INIT1:CONT') === '1') throw new ScpiError(-213, 'Init ignored');
      if (settings.get('TRIG1:SOUR') === 'IMM') analyser.sweep();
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
    ...analyser.choices({ FORM: ['ASC,0', 'REAL,64'] }),
    'SENS1:SWE:TIME?': analyser.sweepTime,
    'CALC1:PAR:SEL': (argument) => void (state.selected = indexOf(argument)),
    'CALC1:PAR:SEL?': () => `'${state.traces.at(state.selected)?.name ?? ''}'`,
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
