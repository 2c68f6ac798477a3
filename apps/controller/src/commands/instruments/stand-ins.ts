import type { Bench } from '@beambench/formats';
import { InputError } from '@beambench/kernel';
import { type Device, standInBoard } from '@beambench/virtual-bench';

/** A virtual counterpart of the instrument at one address. */
export function standInFor(where: { readonly driver: string }, _bench: Bench): Device {
  const device = standInBoard(where);
  if (!device) throw new InputError(`a dry run has no stand-in for ${where.driver}`);
  return device;
}

/** A lab's own board has no counterpart that knows its replies, so none is expected. The bytes sent are the same. */
export function trusting(bench: Bench): Bench {
  if (bench.beamformer?.driver !== 'text-board') return bench;
  return { ...bench, beamformer: { ...bench.beamformer, reply: null, echo: false, startupMs: 0 } };
}
