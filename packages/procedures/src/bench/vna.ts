import type { Bench } from '@beambench/formats';
import { connectKeysightEna, type Vna } from '@beambench/instruments';
import type { Wiring } from './connector.js';

export async function connectVna(entry: NonNullable<Bench['vna']>, { open }: Wiring): Promise<Vna> {
  return connectKeysightEna(await open(entry), entry);
}
