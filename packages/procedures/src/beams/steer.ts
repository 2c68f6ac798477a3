import type { Bench } from '@beambench/formats';
import type { Beamformer } from '@beambench/instruments';
import {
  type ArrayDesign,
  type Beam,
  buildArray,
  type ChannelCodes,
  InputError,
  quantise,
  type Resolution,
  type Scan,
  steerBeam,
} from '@beambench/kernel';
import { entryFor, withInstruments } from '../bench/connect.js';
import { createLog } from '../log.js';

/** A beam as a board can form it. */
export interface BoardBeam {
  /** With the weights that the codes give, not the ideal ones. */
  readonly beam: Beam;
  readonly codes: readonly ChannelCodes[];
  /** Channels, from 0, that need more attenuation than the board has. */
  readonly saturated: readonly number[];
}

/** Works out the codes for the bench's board, without touching it. */
export function planBeam(design: ArrayDesign, bench: Bench, scan: Scan): BoardBeam {
  const board: Resolution & Pick<Beamformer, 'channels'> = entryFor(bench, 'beamformer');
  const ideal = steerBeam(buildArray(design), scan);
  const needed = ideal.array.feed.channels;
  if (needed !== board.channels) {
    throw new InputError(
      `the array has ${needed} phase shifters, but the board in ${bench.source} has ${board.channels} channels`,
    );
  }
  const { codes, weights, saturated } = quantise(ideal.weights, board);
  return { beam: { ...ideal, weights }, codes, saturated };
}

export interface SteerOptions extends Scan {
  readonly verbose?: boolean;
  readonly signal?: AbortSignal;
}

/** Sets the board, and leaves it set. */
export async function steer(design: ArrayDesign, bench: Bench, options: SteerOptions): Promise<BoardBeam> {
  const planned = planBeam(design, bench, options);
  await withInstruments(bench, ['beamformer'], createLog(options.verbose ?? false), ({ beamformer }) =>
    beamformer.apply(planned.codes, options.signal),
  );
  return planned;
}
