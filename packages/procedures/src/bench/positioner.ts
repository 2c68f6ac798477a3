import type { Bench } from '@beambench/formats';
import { connectRotctld, type Positioner } from '@beambench/instruments';
import type { Wiring } from './connector.js';

export async function connectPositioner(
  entry: NonNullable<Bench['positioner']>,
  { open }: Wiring,
): Promise<Positioner> {
  return connectRotctld(await open(entry), entry);
}
