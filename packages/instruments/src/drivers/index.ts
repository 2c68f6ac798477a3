// From a BENCH entry to its driver. None of it is public.
import * as beamformer from '../beamformer/drivers.js';
import * as bias from '../bias/drivers.js';
import type { BiasSource } from '../bias/role.js';
import type { DriverName, Entries, EntryOf, Role } from '../keys/index.js';
import * as positioner from '../positioner/drivers.js';
import type { Positioner } from '../positioner/role.js';
import * as vna from '../vna/drivers.js';
import type { BeamformerDriver, Driver, VnaDriver } from './driver.js';

export type { BoardDescription, Pins, Where, Wiring } from './driver.js';

interface Drivers<Entry> {
  beamformer: BeamformerDriver<Entry>;
  bias: Driver<Entry, BiasSource>;
  vna: VnaDriver<Entry>;
  positioner: Driver<Entry, Positioner>;
}

/** Keys that have no driver do not compile. */
const DRIVERS: { [R in Role]: { [Name in DriverName<R>]: Drivers<EntryOf<R, Name>>[R] } } = {
  beamformer,
  bias,
  vna,
  positioner,
};

export function driverOf<R extends Role>(role: R, { driver }: Entries[R]): Drivers<Entries[R]>[R] {
  return (DRIVERS[role] as Record<string, unknown>)[driver] as Drivers<Entries[R]>[R];
}
