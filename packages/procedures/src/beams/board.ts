import type { Bench } from '@beambench/formats';
import { InputError, type PhasedArray, type Resolution } from '@beambench/kernel';
import { boardOf } from '../bench/board.js';

/** The states of the bench's board, which must have a channel for each of the array's. Nothing is connected. */
export function boardFor(bench: Bench, array: PhasedArray): Resolution {
  const { channels, ...resolution } = boardOf(bench);
  const needed = array.feed.channels;
  if (needed !== channels) {
    throw new InputError(
      `the array has ${needed} phase shifters, but the board in ${bench.source} has ${channels} channels`,
    );
  }
  return resolution;
}
