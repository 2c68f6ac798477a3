import type { Instrument } from '../instrument.js';

export interface Positioner extends Instrument {
  /** Throws an InputError if the angle is out of reach, and an InstrumentError if every angle is. Moves nothing. */
  checkReach(thetaDeg: number): void;
  /** Resolves, once the positioner is at rest there, with the angle that it reports. */
  moveTo(thetaDeg: number, signal?: AbortSignal): Promise<number>;
  /** Stops it, whoever started the move. Connect again before the next. */
  stop(): Promise<void>;
}
