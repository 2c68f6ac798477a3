import type { Bench } from '@beambench/formats';
import { connectTextBoard, type Beamformer } from '@beambench/instruments';
import type { Wiring } from './connector.js';

export async function connectBeamformer(
  entry: NonNullable<Bench['beamformer']>,
  { open }: Wiring,
): Promise<Beamformer> {
  return connectTextBoard(await open(entry), entry);
}
