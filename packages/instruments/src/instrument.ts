/** Procedures see instruments only as roles, and each role has this in it. */
export interface Instrument {
  /** As the instrument gives it. */
  readonly identity: string;
  /** Throws an InstrumentError if what was last set may have been lost since. */
  confirm?(): Promise<void>;
  /**
   * Switches off whatever could do harm, whoever switched it on: a transmitter, a VNA's source, a motor. It comes before
   * `release`, which then leaves it off. After a reply has gone missing it does what it can, and rejects unless
   * the instrument confirms it.
   */
  makeSafe?(): Promise<void>;
  /** Leaves the instrument safe and usable by hand, as far as it still listens. The link stays open. */
  release(): Promise<void>;
}

/** Asks a person to do something, and resolves when they say that it is done. */
export type Prompt = (message: string, signal?: AbortSignal) => Promise<void>;
