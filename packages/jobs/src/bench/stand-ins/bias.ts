import type { Bench } from '@beambench/formats';
import {
  virtualAd5504,
  virtualAd5676,
  virtualDp832,
  virtualE3631a,
  virtualKeithley2400,
  virtualMcp4728,
} from '@beambench/virtual-bench';
import type { Plugs } from './board.js';

const SUPPLIES = {
  'rigol-dp832': virtualDp832,
  'keysight-e3631a': virtualE3631a,
  'keithley-2400': virtualKeithley2400,
};
const DACS = { ad5504: virtualAd5504, ad5676: virtualAd5676, mcp4728: virtualMcp4728 };

/** Plugs in the source, and gives the voltage of each channel. */
export function standInBias(entry: NonNullable<Bench['bias']>, plugs: Plugs): () => number[] {
  if (!('rangeVolts' in entry)) {
    const { device, volts } = SUPPLIES[entry.driver]();
    plugs.device(entry.address, device);
    return () => entry.channels.map(({ output }) => volts()[output - 1]);
  }
  const { driver, rangeVolts, channels } = entry;
  const chips = [...new Set(channels.map(({ chip }) => chip))];
  const dacs = chips.map((chip) => DACS[driver]({ select: chip, i2cAddress: chip, rangeVolts }));
  plugs.chips(entry.address, dacs);
  return () =>
    channels.map(
      ({ chip, output, gain, offsetVolts = 0 }) =>
        offsetVolts + gain * dacs[chips.indexOf(chip)].volts()[output],
    );
}
