import type { Bench } from '@beambench/formats';
import { connectTextBoard, type Beamformer } from '@beambench/instruments';
import { InputError, type Resolution } from '@beambench/kernel';
import type { Wiring } from './connector.js';

export async function connectBeamformer(
  entry: NonNullable<Bench['beamformer']>,
  { open }: Wiring,
): Promise<Beamformer> {
  return connectTextBoard(await open(entry), entry);
}

/** The channels and states of the bench's board, whatever its driver, without touching it. */
export function boardOf(bench: Bench): Resolution & { readonly channels: number } {
  if (!bench.beamformer) throw new InputError(`${bench.source} names no beamformer, and this job needs one`);
  const { channels, phase, attenuation } = bench.beamformer;
  return { channels, phase, attenuation };
}
