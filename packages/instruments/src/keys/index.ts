// The roles of a BENCH file. None of it is public, and it loads no driver.
import type { z } from 'zod';
import { beamformer } from '../beamformer/keys.js';
import { biasFault } from '../beamformer/voltage-controlled/keys.js';
import { bias } from '../bias/keys.js';
import { positioner } from '../positioner/keys.js';
import { vna } from '../vna/keys.js';

// The inferred type of a BENCH file names these.
export type { Channel } from '../bias/load-keys.js';
export type { InMs } from './connection.js';

export const roles = { beamformer, bias, vna, positioner };

export type Role = keyof typeof roles;
export type Entries = { [R in Role]: z.output<(typeof roles)[R]> };
export type DriverName<R extends Role> = Entries[R]['driver'];
export type EntryOf<R extends Role, Name extends DriverName<R>> = Entries[R] & { driver: Name };

/** What one role asks of another. */
export function checkRoles({ beamformer, bias }: Partial<Entries>, context: z.RefinementCtx): void {
  const message = beamformer?.driver === 'voltage-controlled' && biasFault(beamformer, bias?.channels);
  if (message) context.addIssue({ code: 'custom', path: ['beamformer', 'phase', 'volts'], message });
}
