// What the virtual supplies have in common.
import { type Device, plugInto } from '../device.js';
import { type Handler, numberIn, scpiDevice, ScpiError } from '../scpi.js';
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

export interface Output {
  range: readonly [least: number, most: number];
  volts: number;
  amps: number;
  /** A second current limit, such as a source meter's fixed measuring range. */
  rangeAmps: number;
  isOn: boolean;
  tripVolts: number;
  mayTrip: boolean;
}

interface Chassis {
  readonly outputs: readonly Output[];
  readonly selected: () => Output;
  readonly terminals: (output: Output) => number;
  /** For a command that moves an output more than once. */
  readonly record: () => void;
  /** Commands that are the same on every model but for their headers. */
  readonly handlers: Record<
    'select' | 'selection' | 'set' | 'setting' | 'limit' | 'amps' | 'measure',
    Handler
  >;
}

export function numberWithin(argument: string, least: number, most: number): number {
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

export function virtualSupply(
  ranges: readonly Output['range'][],
  { outputs: panel = [], loadOhms = Infinity }: VirtualSupplyOptions,
  commandsOf: (chassis: Chassis) => Record<string, Handler>,
): VirtualSupply {
  const outputs = ranges.map((range, i): Output => ({
    range,
    volts: 0,
    isOn: false,
    amps: 1,
    rangeAmps: Infinity,
    tripVolts: 33,
    mayTrip: false,
    ...panel.at(i),
  }));
  let index = 0;
  const selected = (): Output => outputs[index];
  const terminals = ({ isOn, volts, amps, rangeAmps }: Output): number =>
    isOn ? Math.sign(volts) * Math.min(Math.abs(volts), Math.min(amps, rangeAmps) * loadOhms) : 0;
  const { record, ...recorded } = voltageRecorder(() => outputs.map(terminals));

  const handlers: Chassis['handlers'] = {
    select: (argument) => void (index = Math.round(numberWithin(argument, 1, outputs.length)) - 1),
    selection: () => String(index + 1),
    set: (argument) =>
      void (selected().volts = Number(numberWithin(argument, ...selected().range).toFixed(3))),
    setting: () => selected().volts.toFixed(3),
    limit: (argument) => void (selected().amps = numberWithin(argument, 1e-9, 5)),
    amps: () => String(selected().amps),
    measure: () => terminals(selected()).toFixed(4),
  };
  const watched = Object.entries(commandsOf({ outputs, selected, terminals, record, handlers })).map(
    ([header, handler]): [string, Handler] => [
      header,
      (...args) => {
        const reply = handler(...args);
        record();
        for (const output of outputs)
          if (output.mayTrip && terminals(output) > output.tripVolts) output.isOn = false;
        record();
        return reply;
      },
    ],
  );
  return { device: endingAtCr(scpiDevice(Object.fromEntries(watched))), ...recorded };
}
