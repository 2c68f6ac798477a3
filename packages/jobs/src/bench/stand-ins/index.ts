// A virtual counterpart of every instrument in a BENCH file, as after power-on.
import type { Bench } from '@beambench/formats';
import { type Device, type Response, virtualBridge, type VirtualChip } from '@beambench/virtual-bench';
import { complexArray } from '@beambench/kernel';
import { standInBias } from './bias.js';
import { type BoardSettings, type Plugs, standInBoard } from './board.js';
import { standInPositioner } from './positioner.js';
import { standInVna } from './vna.js';

/** What the stand-ins are doing to whatever is under test. */
export interface Surroundings {
  /** Missing if there is none, or a person sets its phases. */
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

export interface Scene {
  /** Gives what the VNA sees. */
  readonly underTest?: (surroundings: Surroundings) => Response;
  /** A VNA whose entry gives no sweep is sweeping round this. */
  readonly frequencyHz?: number;
}

/** By `plugOf` their addresses. */
export function standInsFor(
  bench: Bench,
  { underTest = () => flat, frequencyHz }: Scene = {},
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
  const bandsHz = bench.bias?.channels.flatMap(({ bandHz = [] }) => bandHz) ?? [];
  if (bench.vna) standInVna(bench.vna, plugs, response, frequencyHz === undefined ? bandsHz : [frequencyHz]);
  // A Mega has every pin that an Uno has to spare.
  for (const [plug, chips] of bridges) devices.set(plug, virtualBridge(chips, 'mega').device);
  return devices;
}
