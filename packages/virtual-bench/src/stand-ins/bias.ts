import type { Entries } from '@beambench/instruments/keys';
import * as boards from '../boards/index.js';
import type { StandIn, StandIns, Values } from './plugs.js';

/** Each gives the voltage of every channel. */
export const BIAS: StandIns<'bias', Values> = {
  'rigol-dp832': supply(boards.virtualDp832),
  'keysight-e3631a': supply(boards.virtualE3631a),
  'keithley-2400': supply(boards.virtualKeithley2400),
  ad5504: dacs(boards.virtualAd5504),
  ad5676: dacs(boards.virtualAd5676),
  mcp4728: dacs(boards.virtualMcp4728),
};

function supply(make: () => boards.VirtualSupply): StandIn<Entries['bias'], Values> {
  return ({ address, channels }, plugs) => {
    const { device, volts } = make();
    plugs.device(address, device);
    return () => channels.map(({ output }) => volts()[output - 1]);
  };
}

function dacs(
  make: (wiring: { select: number; i2cAddress: number; rangeVolts: number }) => boards.VirtualDac,
): StandIn<Extract<Entries['bias'], { rangeVolts: number }>, Values> {
  return ({ address, rangeVolts, channels }, plugs) => {
    const chips = [...new Set(channels.map(({ chip }) => chip))];
    const fitted = chips.map((chip) => make({ select: chip, i2cAddress: chip, rangeVolts }));
    plugs.chips(address, fitted);
    return () =>
      channels.map(
        ({ chip, output, gain, offsetVolts = 0 }) =>
          offsetVolts + gain * fitted[chips.indexOf(chip)].volts()[output],
      );
  };
}
