import { driverOfParts } from '../of-parts.js';
import { partOf, shiftRegisterBank } from './bank.js';
import type { Entry } from './keys.js';

export const driver = driverOfParts<Entry>({
  connect: async (entry, { bridge }) => shiftRegisterBank(await bridge(entry), entry.phase, entry.channels),
  describe({ phase, channels }) {
    const part = partOf(phase, channels);
    return { states: { bits: part.bits, stepDeg: part.step }, rated: part };
  },
  pins: ({ address, phase }) => [{ address, pins: phase.latches, idle: 'low', use: 'a phase shifter' }],
  advice: () => ['these parts cannot be read back, so all that is known is that their bridge answers'],
});
