import { type Device, plugInto } from '../device.js';
import { type Handler, numberIn, scpiDevice, ScpiError, switchIn } from '../scpi.js';
import { type VirtualOutputs, voltageRecorder } from './voltages.js';

export interface VirtualSupply extends VirtualOutputs {
  readonly device: Device;
}

export interface VirtualSupplyOptions {
  /** The front panel as someone left it, from output 1. By default all are off, at 0 V. */
  readonly outputs?: readonly { readonly volts: number; readonly isOn: boolean }[];
  /** On every output. Default none. */
  readonly loadOhms?: number;
}

interface Output {
  range: readonly [least: number, most: number];
  volts: number;
  amps: number;
  isOn: boolean;
  tripVolts: number;
  mayTrip: boolean;
}

interface Chassis {
  readonly outputs: readonly Output[];
  readonly selected: () => Output;
  /** Commands that are the same on every model but for their headers. */
  readonly handlers: Record<'select' | 'selection' | 'set' | 'setting' | 'limit' | 'measure', Handler>;
}

function numberWithin(argument: string, least: number, most: number): number {
  const value = numberIn(argument);
  if (value < least || value > most) throw new ScpiError(-222, 'Data out of range');
  return value;
}

/** On a serial port, a line may also end in CR. */
function endingAtCr(device: Device): Device {
  return (connection) => {
    const write = plugInto(device, (reply) => connection.writable && connection.write(reply));
    connection.on('error', () => connection.destroy());
    connection.on('data', (bytes: Buffer) => {
      write(bytes.toString('latin1').replaceAll('\r', '\n'));
    });
  };
}

function virtualSupply(
  ranges: readonly Output['range'][],
  { outputs: panel = [], loadOhms = Infinity }: VirtualSupplyOptions,
  commandsOf: (chassis: Chassis) => Record<string, Handler>,
): VirtualSupply {
  const outputs = ranges.map((range, i): Output => ({
    range,
    volts: 0,
    isOn: false,
    amps: 1,
    tripVolts: 33,
    mayTrip: false,
    ...panel.at(i),
  }));
  let index = 0;
  const selected = (): Output => outputs[index];
  const terminals = ({ isOn, volts, amps }: Output): number =>
    isOn ? Math.sign(volts) * Math.min(Math.abs(volts), amps * loadOhms) : 0;
  const { record, ...recorded } = voltageRecorder(() => outputs.map(terminals));

  const handlers: Chassis['handlers'] = {
    select: (argument) => void (index = Math.round(numberWithin(argument, 1, outputs.length)) - 1),
    selection: () => String(index + 1),
    set: (argument) =>
      void (selected().volts = Number(numberWithin(argument, ...selected().range).toFixed(3))),
    setting: () => selected().volts.toFixed(3),
    limit: (argument) => void (selected().amps = numberWithin(argument, 1e-9, 5)),
    measure: () => terminals(selected()).toFixed(4),
  };
  const watched = Object.entries(commandsOf({ outputs, selected, handlers })).map(
    ([header, handler]): [string, Handler] => [
      header,
      (...args) => {
        const reply = handler(...args);
        record();
        for (const output of outputs)
          if (output.mayTrip && output.volts > output.tripVolts) output.isOn = false;
        record();
        return reply;
      },
    ],
  );
  return { device: endingAtCr(scpiDevice(Object.fromEntries(watched))), ...recorded };
}

/** Two outputs of 30 V and one of 5 V, each with its own switch and over-voltage protection. */
export function virtualDp832(options: VirtualSupplyOptions = {}): VirtualSupply {
  const ranges = [32, 32, 5.3].map((most) => [0, most] as const);
  return virtualSupply(ranges, options, ({ selected, handlers }) => ({
    '*IDN?': () => 'RIGOL TECHNOLOGIES,DP832,VIRTUAL,00.01.16',
    'INST:NSEL': handlers.select,
    'INST:NSEL?': handlers.selection,
    'SOUR:VOLT': handlers.set,
    'SOUR:VOLT?': handlers.setting,
    'SOUR:CURR': handlers.limit,
    'VOLT:PROT:LEV': (argument) =>
      void (selected().tripVolts = numberWithin(argument, 0.01, 1.04 * selected().range[1])),
    'VOLT:PROT:STAT': (argument) => void (selected().mayTrip = switchIn(argument)),
    'OUTP:STAT': (argument) => void (selected().isOn = switchIn(argument)),
    'OUTP:STAT?': () => (selected().isOn ? 'ON' : 'OFF'),
    'MEAS:VOLT:DC?': handlers.measure,
    'SYST:LOC': () => undefined,
  }));
}

/** +6 V, +25 V and −25 V, on one switch. As on its serial port, it takes no command until it is put in remote. */
export function virtualE3631a(options: VirtualSupplyOptions = {}): VirtualSupply {
  const ranges = [[0, 6.18] as const, [0, 25.75] as const, [-25.75, 0] as const];
  return virtualSupply(ranges, options, ({ outputs, handlers }) => {
    let isRemote = false;
    const remote =
      (handler: Handler): Handler =>
      (...args) => {
        if (!isRemote) throw new ScpiError(550, 'Command not allowed in local');
        return handler(...args);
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
      OUTP: remote((argument) => {
        for (const output of outputs) output.isOn = switchIn(argument);
        return undefined;
      }),
      'OUTP?': remote(() => (outputs[0].isOn ? '1' : '0')),
      'MEAS:VOLT?': remote(handlers.measure),
    };
  });
}

/** One output of either sign. It measures only while that is on. */
export function virtualKeithley2400(options: VirtualSupplyOptions = {}): VirtualSupply {
  return virtualSupply([[-210, 210]], options, ({ outputs: [output], handlers }) => ({
    '*IDN?': () => 'KEITHLEY INSTRUMENTS INC.,MODEL 2400,VIRTUAL,C30',
    'SOUR:FUNC': () => undefined,
    'SOUR:FUNC?': () => 'VOLT',
    'SOUR:VOLT': handlers.set,
    'SOUR:VOLT?': handlers.setting,
    'SOUR:VOLT:RANG': (argument) => {
      const most = 1.05 * numberWithin(argument, 0.2, 200);
      if (Math.abs(output.volts) > most) throw new ScpiError(-221, 'Settings conflict');
      output.range = [-most, most];
      return undefined;
    },
    'SENS:CURR:PROT': handlers.limit,
    'FORM:ELEM': () => undefined,
    OUTP: (argument) => void (output.isOn = switchIn(argument)),
    'OUTP?': () => (output.isOn ? '1' : '0'),
    'READ?': async (...args) => {
      if (!output.isOn) throw new ScpiError(803, 'Not permitted with OUTPUT off');
      return `${String(await handlers.measure(...args))},+0.0E+00,+9.91E+37,+1.0E+00,+2.15E+04`;
    },
    'SYST:LOC': () => undefined,
  }));
}
