import type { VnaDriver } from '../../drivers/driver.js';
import { lacksChecksum } from '../../link/twice.js';
import { connectScpiVna } from './analyser.js';
import type { Entry } from './keys.js';
import { connectLibreVna } from './librevna.js';

export const driver: VnaDriver<Entry> = {
  async connect(entry, { open, warn }) {
    const link = await open(entry);
    const settings = { readTwice: lacksChecksum(entry.address), warn, ...entry };
    return entry.driver === 'librevna'
      ? connectLibreVna(link, settings)
      : connectScpiVna(link, entry.driver, settings);
  },
};
