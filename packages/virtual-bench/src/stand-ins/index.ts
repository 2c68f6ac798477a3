// A virtual counterpart of every instrument in a BENCH file, as after power-on. None of it is public.
import type { Entries } from '@beambench/instruments/keys';
import { complexArray } from '@beambench/kernel';
import type { Response } from '../analysers/index.js';
import { virtualBridge, type VirtualChip } from '../boards/index.js';
import type { Device } from '../device.js';
import { BEAMFORMERS, type BoardSettings } from './beamformer.js';
import { BIAS } from './bias.js';
import type { Plugs, Values } from './plugs.js';
import { POSITIONERS } from './positioner.js';
import { standInVna } from './vna.js';

/** What the stand-ins are doing to whatever is under test. */
export interface Surroundings {
  /** Missing if there is none, or a person sets its phases. */
  readonly board?: BoardSettings;
  /** Of each bias channel. */
  readonly volts: Values;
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

export interface Scene {
  /** Gives what the VNA sees. */
  readonly underTest?: (surroundings: Surroundings) => Response;
  /** A VNA whose entry gives no sweep is sweeping round this. */
  readonly frequencyHz?: number;
}

/** By `plugOf` their addresses. */
export function standInsFor(
  { beamformer, bias, vna, positioner }: Partial<Entries>,
  { underTest = () => flat, frequencyHz }: Scene = {},
): Map<string, Device> {
  const devices = new Map<string, Device>();
  const bridges = new Map<string, VirtualChip[]>();
  const plugs: Plugs = {
    device: (address, device) => devices.set(plugOf(address), device),
    chips: (address, chips) =>
      bridges.set(plugOf(address), [...(bridges.get(plugOf(address)) ?? []), ...chips]),
  };

  // Each row takes only the entries of its own driver, which is what `entry.driver` picks.
  const volts: Values = bias ? BIAS[bias.driver](bias as never, plugs, () => []) : () => [];
  const board = beamformer && BEAMFORMERS[beamformer.driver](beamformer as never, plugs, volts);
  const thetaDeg = positioner ? POSITIONERS[positioner.driver](positioner as never, plugs, volts) : () => 0;
  const response = underTest({ board, volts, thetaDeg });
  const bandsHz = bias?.channels.flatMap(({ bandHz = [] }) => bandHz) ?? [];
  if (vna) standInVna(vna, plugs, response, frequencyHz === undefined ? bandsHz : [frequencyHz]);
  // A Mega has every pin that an Uno has to spare.
  for (const [plug, chips] of bridges) devices.set(plug, virtualBridge(chips, 'mega').device);
  return devices;
}
