import type { DriverName, EntryOf, Role } from '@beambench/instruments/keys';
import type { VirtualChip } from '../boards/index.js';
import type { Device } from '../device.js';

/** Puts a device, or chips behind a bridge, at an address. */
export interface Plugs {
  readonly device: (address: string, device: Device) => unknown;
  readonly chips: (address: string, chips: readonly VirtualChip[]) => unknown;
}

/** One for each channel, as the stand-in has it now. */
export type Values = () => number[];

/** Plugs in the stand-in of each driver in a role, and gives what it does to the bench. A driver with none does not compile. */
export type StandIns<R extends Role, Effect> = {
  readonly [Name in DriverName<R>]: StandIn<EntryOf<R, Name>, Effect>;
};

export type StandIn<Entry, Effect> = (entry: Entry, plugs: Plugs, volts: Values) => Effect;
