import { choiceIn, type Handler, ScpiError, switchIn } from '../scpi.js';
import {
  numberWithin,
  type VirtualSupply,
  virtualSupply,
  type VirtualSupplyOptions,
} from './supply-chassis.js';

export type { VirtualSupply, VirtualSupplyOptions };

const onOff = (isOn: boolean): string => (isOn ? 'ON' : 'OFF');
const bit = (isOn: boolean): string => (isOn ? '1' : '0');

/**
 * Two outputs of 30 V and one of 5 V, each with its own switch and over-voltage protection. The first two can track
 * each other's setting and switch. An output whose timer is on comes up at the timer's voltage, which is 1 V at first.
 */
export function virtualDp832(options: VirtualSupplyOptions = {}): VirtualSupply {
  const ranges = [32, 32, 5.3].map((most) => [0, most] as const);
  return virtualSupply(ranges, options, ({ outputs, selected, handlers }) => {
    const index = (): number => outputs.indexOf(selected());
    const [tracked, timed, delayed] = [0, 1, 2].map(() => [false, false, false]);
    const indexIn = (name: string): number => Number(choiceIn(name, ['CH1', 'CH2']).at(-1)) - 1;
    let isSynced = false;
    return {
      '*IDN?': () => 'RIGOL TECHNOLOGIES,DP832,VIRTUAL,00.01.16',
      'INST:NSEL': handlers.select,
      'INST:NSEL?': handlers.selection,
      'SOUR:VOLT': (...args) => {
        if (!tracked[index()] && tracked[1 - index()]) throw new ScpiError(-221, 'Settings conflict');
        void handlers.set(...args);
        if (tracked[index()]) outputs[1 - index()].volts = selected().volts;
        return undefined;
      },
      'SOUR:VOLT?': handlers.setting,
      'SOUR:CURR': handlers.limit,
      'SOUR:CURR?': handlers.amps,
      'VOLT:PROT:LEV': (argument) =>
        void (selected().tripVolts = numberWithin(argument, 0.01, 1.04 * selected().range[1])),
      'VOLT:PROT:LEV?': () => Math.min(selected().tripVolts, 1.0377 * selected().range[1]).toFixed(3),
      'VOLT:PROT:STAT': (argument) => void (selected().mayTrip = switchIn(argument)),
      'VOLT:PROT:STAT?': () => onOff(selected().mayTrip),
      'OUTP:STAT': (argument) => {
        if (timed[index()]) selected().volts = 1;
        for (const output of isSynced && index() < 2 ? outputs.slice(0, 2) : [selected()])
          output.isOn = switchIn(argument);
        return undefined;
      },
      'OUTP:STAT?': () => onOff(selected().isOn),
      'OUTP:TRAC': (argument) => void (tracked[indexIn(argument.slice(0, 3))] = switchIn(argument.slice(4))),
      'OUTP:TRAC?': (argument) => onOff(tracked[indexIn(argument)]),
      'SYST:ONOFFS': (argument) => void (isSynced = switchIn(argument)),
      'SYST:ONOFFS?': () => onOff(isSynced),
      TIME: (argument) => void (timed[index()] = switchIn(argument)),
      'TIME?': () => onOff(timed[index()]),
      DELAY: (argument) => void (delayed[index()] = switchIn(argument)),
      'DELAY?': () => onOff(delayed[index()]),
      'MEAS:VOLT:DC?': (...args) => {
        // The delayer switches the output off and on by its own clock.
        if (delayed[index()]) selected().isOn = !selected().isOn;
        return handlers.measure(...args);
      },
      'SYST:LOC': () => undefined,
    };
  });
}

/**
 * +6 V, +25 V and −25 V, on one switch; the last two can track each other. As on its serial port, it takes no command
 * until it is put in remote.
 */
export function virtualE3631a(options: VirtualSupplyOptions = {}): VirtualSupply {
  const ranges = [[0, 6.18] as const, [0, 25.75] as const, [-25.75, 0] as const];
  return virtualSupply(ranges, options, ({ outputs, selected, handlers }) => {
    const [, plus, minus] = outputs;
    let [isRemote, isTracking] = [false, false];
    const remote =
      (handler: Handler): Handler =>
      (...args) => {
        if (!isRemote) throw new ScpiError(550, 'Command not allowed in local');
        const reply = handler(...args);
        if (isTracking && handler === handlers.set && selected() === minus) plus.volts = 0 - minus.volts;
        if (isTracking) minus.volts = 0 - plus.volts;
        return reply;
      };
    return {
      'SYST:REM': () => void (isRemote = true),
      'SYST:LOC': () => void (isRemote = false),
      '*IDN?': remote(() => 'HEWLETT-PACKARD,E3631A,0,VIRTUAL'),
      'INST:NSEL': remote(handlers.select),
      'INST:NSEL?': remote(handlers.selection),
      VOLT: remote(handlers.set),
      'VOLT?': remote(handlers.setting),
      CURR: remote(handlers.limit),
      'CURR?': remote(handlers.amps),
      OUTP: remote((argument) => {
        for (const output of outputs) output.isOn = switchIn(argument);
        return undefined;
      }),
      'OUTP?': remote(() => bit(outputs[0].isOn)),
      'OUTP:TRAC': remote((argument) => void (isTracking = switchIn(argument))),
      'OUTP:TRAC?': remote(() => bit(isTracking)),
      'MEAS:VOLT?': remote(handlers.measure),
    };
  });
}

/**
 * One output of either sign. It takes a reading only while that is on, and as after a reset it measures only current:
 * the voltage in a reading is the setting. In sweep mode, a reading takes the output to the sweep's end and back.
 */
export function virtualKeithley2400(options: VirtualSupplyOptions = {}): VirtualSupply {
  return virtualSupply([[-210, 210]], options, ({ outputs: [output], terminals, record, handlers }) => {
    const words = {
      'SOUR:FUNC': 'VOLT',
      'SOUR:VOLT:MODE': 'FIX',
      'FORM:DATA': 'ASC',
      'FORM:ELEM': 'VOLT,CURR,RES,TIME,STAT',
    };
    let [isAutoOff, stopVolts, count, measuringAmps] = [false, 0, 1, 1.05e-4];

    function reading(): string {
      if (!output.isOn && !isAutoOff) throw new ScpiError(803, 'Not permitted with OUTPUT off');
      const { volts } = output;
      if (words['SOUR:VOLT:MODE'] !== 'FIX') output.volts = stopVolts;
      record();
      Object.assign(output, { volts, isOn: !isAutoOff });
      const values = { VOLT: volts, CURR: 0, RES: 9.91e37, TIME: 1, STAT: 20484 };
      const one = Object.entries(values).filter(([name]) => words['FORM:ELEM'].includes(name));
      const all = Array.from({ length: count }, () => one.map(([, value]) => value.toExponential(6))).flat();
      return words['FORM:DATA'] === 'ASC' ? all.join() : '#0'.padEnd(2 + 4 * all.length, 'A');
    }

    const kept = (Object.keys(words) as (keyof typeof words)[]).flatMap((header): [string, Handler][] => [
      [header, (argument) => void (words[header] = argument)],
      [`${header}?`, () => words[header]],
    ]);
    return {
      ...Object.fromEntries(kept),
      '*IDN?': () => 'KEITHLEY INSTRUMENTS INC.,MODEL 2400,VIRTUAL,C30',
      'SOUR:VOLT': handlers.set,
      'SOUR:VOLT?': handlers.setting,
      'SOUR:VOLT:STOP': (argument) => void (stopVolts = numberWithin(argument, -210, 210)),
      'SOUR:VOLT:RANG': (argument) => {
        const most = [0.21, 2.1, 21].find((volts) => volts >= numberWithin(argument, 0, 210)) ?? 210;
        if (Math.abs(output.volts) > most) throw new ScpiError(-221, 'Settings conflict');
        output.range = [-most, most];
        return undefined;
      },
      'SOUR:VOLT:RANG?': () => String(output.range[1]),
      'SOUR:CLE:AUTO': (argument) => void (isAutoOff = switchIn(argument)),
      'SOUR:CLE:AUTO?': () => bit(isAutoOff),
      'SENS:CURR:PROT': handlers.limit,
      'SENS:CURR:PROT?': handlers.amps,
      'SENS:CURR:PROT:TRIP?': () => bit(output.isOn && terminals(output) !== output.volts),
      'SENS:CURR:RANG': (argument) =>
        void (output.rangeAmps = measuringAmps = numberWithin(argument, 1e-6, 1.05)),
      'SENS:CURR:RANG?': () => String(measuringAmps),
      'SENS:CURR:RANG:AUTO': (argument) =>
        void (output.rangeAmps = switchIn(argument) ? Infinity : measuringAmps),
      'SENS:CURR:RANG:AUTO?': () => bit(output.rangeAmps === Infinity),
      'TRIG:COUN': (argument) => void (count = numberWithin(argument, 1, 2500)),
      'TRIG:COUN?': () => String(count),
      OUTP: (argument) => void (output.isOn = switchIn(argument)),
      'OUTP?': () => bit(output.isOn),
      'READ?': reading,
      'SYST:LOC': () => undefined,
    };
  });
}
