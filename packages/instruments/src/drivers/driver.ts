// What a job needs to know of a driver.
import type { Board } from '../beamformer/banks.js';
import type { Beamformer } from '../beamformer/role.js';
import type { BiasSource } from '../bias/role.js';
import type { Bridge, BridgePin } from '../bridge/bridge.js';
import type { Prompt } from '../instrument.js';
import type { Link } from '../link/link.js';
import type { Vna } from '../vna/role.js';

/** The part of a BENCH entry that says what is where. */
export interface Where {
  readonly driver: string;
  readonly address: string;
  readonly timeoutMs?: number;
  readonly startupMs?: number;
}

/** What it takes to bring up the instrument in one role. */
export interface Wiring {
  /** Opens a link that is named, logged and closed for the caller. */
  readonly open: (where: Where) => Promise<Link>;
  /** The bridge at an address, which all roles share. */
  readonly bridge: (where: Where) => Promise<Bridge>;
  /** The bench's bias source, which is released for the caller. */
  readonly bias: () => Promise<BiasSource>;
  readonly prompt: Prompt;
  readonly warn: (message: string) => void;
  /** For a driver that fails to connect, though what it drives may be live and listening. Absent if nothing may change. */
  readonly lastTry?: (switchOff: () => Promise<void>) => Promise<void>;
}

/** Selects or latches on the bridge at `address`. */
export interface Pins extends Omit<BridgePin, 'pin'> {
  readonly address: string;
  readonly pins: readonly number[];
}

export interface Driver<Entry, Instrument> {
  readonly connect: (entry: Entry, wiring: Wiring) => Promise<Instrument>;
  /** They are parked whenever their bridge is opened, whichever role opens it. */
  readonly pins?: (entry: Entry) => Pins[];
  /** What `doctor` should say of the entry alone, as clauses. */
  readonly advice?: (entry: Entry) => (string | false)[];
}

export interface RatedPart {
  readonly label: string;
  readonly bandHz?: readonly [number, number];
}

export interface BoardDescription {
  readonly board: Board;
  readonly parts: readonly (RatedPart | undefined)[];
}

export interface BeamformerDriver<Entry> extends Driver<Entry, Beamformer> {
  /** Its channels and states, and the parts that are made for one band. This touches no instrument. */
  readonly describe: (entry: Entry, biasChannels: number) => BoardDescription;
  /** What to change when its phases turn the wrong way, as a clause, if that is not the sign of `phase.stepDeg`. */
  readonly signRemedy?: string;
  /** Whether setting a beam switches a transmitter on. */
  readonly transmits?: (entry: Entry) => boolean;
}

export interface VnaDriver<Entry> extends Driver<Entry, Vna> {
  /** The calibration made on its screen does not apply to what it sends. */
  readonly isRaw?: boolean;
}
