import type { Bench } from '@beambench/formats';
import {
  connectEmCenter,
  connectGrbl,
  connectRotctld,
  manualPositioner,
  type Positioner,
} from '@beambench/instruments';
import type { Wiring } from './connector.js';

export async function connectPositioner(
  entry: NonNullable<Bench['positioner']>,
  { open, prompt, warn }: Wiring,
): Promise<Positioner> {
  switch (entry.driver) {
    case 'rotctld':
      return connectRotctld(await open(entry), entry, warn);
    case 'grbl':
      return connectGrbl(await open(entry), entry, prompt, warn);
    case 'emcenter':
      return connectEmCenter(await open(entry), entry);
    case 'manual':
      return manualPositioner(prompt, entry);
  }
}
