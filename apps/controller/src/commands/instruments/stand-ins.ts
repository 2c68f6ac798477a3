// A virtual counterpart of every instrument in a BENCH file, as after power-on.
import type { Bench } from '@beambench/formats';
import {
  type Device,
  type Response,
  virtualAd5504,
  virtualAd5676,
  virtualAnalyser,
  virtualBridge,
  type VirtualChip,
  virtualDp832,
  virtualE3631a,
  virtualEmCenter,
  virtualGrbl,
  virtualKeithley2400,
  virtualMcp4728,
  virtualRotator,
} from '@beambench/virtual-bench';
import { complexArray } from '@beambench/kernel';
import { type BoardSettings, type Plugs, standInBoard } from './stand-in-board.js';

const SUPPLIES = {
  'rigol-dp832': virtualDp832,
  'keysight-e3631a': virtualE3631a,
  'keithley-2400': virtualKeithley2400,
};
const DACS = { ad5504: virtualAd5504, ad5676: virtualAd5676, mcp4728: virtualMcp4728 };

/** What the stand-ins are doing to whatever is under test. */
export interface Surroundings {
  /** Missing if the stand-ins cannot tell what the board's words mean. */
  readonly board?: BoardSettings;
  /** Of each bias channel. */
  readonly volts: () => number[];
  readonly thetaDeg: () => number;
}

/** −20 dB at every frequency. */
const flat: Response = (_, { length }) => ({
  ...complexArray(length),
  re: new Float64Array(length).fill(0.1),
});

/** One name for an instrument, whatever rate its address gives. */
export function plugOf(address: string): string {
  return `${address.split('?')[0]} ${/[?&]gpib=(\d+)/i.exec(address)?.[1] ?? ''}`;
}

/** By `plugOf` their addresses. `underTest` gives what the VNA sees. */
export function standInsFor(
  bench: Bench,
  underTest: (surroundings: Surroundings) => Response = () => flat,
): Map<string, Device> {
  const devices = new Map<string, Device>();
  const bridges = new Map<string, VirtualChip[]>();
  const plugs: Plugs = {
    device: (address, device) => devices.set(plugOf(address), device),
    chips: (address, chips) =>
      bridges.set(plugOf(address), [...(bridges.get(plugOf(address)) ?? []), ...chips]),
  };

  const volts = bench.bias ? standInBias(bench.bias, plugs) : () => [];
  const board = bench.beamformer && standInBoard(bench.beamformer, plugs, volts);
  const thetaDeg = standInPositioner(bench.positioner, plugs);
  const response = underTest({ board, volts, thetaDeg });
  if (bench.vna) plugs.device(bench.vna.address, virtualAnalyser(bench.vna.driver, response));
  // A Mega has every pin that an Uno has to spare.
  for (const [plug, chips] of bridges) devices.set(plug, virtualBridge(chips, 'mega').device);
  return devices;
}

function standInBias(entry: NonNullable<Bench['bias']>, plugs: Plugs): Surroundings['volts'] {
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

function standInPositioner(entry: Bench['positioner'], plugs: Plugs): Surroundings['thetaDeg'] {
  if (!entry || entry.driver === 'manual') return () => 0;
  const { device, azimuthDeg } =
    entry.driver === 'grbl'
      ? virtualGrbl(Infinity, entry.zero === 'home' ? 0 : undefined, entry.axis)
      : entry.driver === 'emcenter'
        ? virtualEmCenter(Infinity, `${entry.slot}${entry.axis}`)
        : virtualRotator(Infinity);
  plugs.device(entry.address, device);
  return () => azimuthDeg() - (entry.broadsideDeg ?? 0);
}
