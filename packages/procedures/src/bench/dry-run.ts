import type { Vna } from '@beambench/instruments';

/** A dry run has no result. This is thrown in its place, once the instruments have been released. */
export class DryRunEnded extends Error {
  override readonly name = 'DryRunEnded';

  constructor(readonly isAtReading: boolean) {
    super('the dry run has ended');
  }
}

/** What a job sends after its first reading depends on that reading, so a dry run goes no further. */
export function untilFirstReading(vna: Vna): Vna {
  return {
    ...vna,
    sweep: async (...args) => {
      await vna.sweep(...args);
      throw new DryRunEnded(true);
    },
  };
}

/** What a run would take on a steady bench. */
export interface Outlook {
  readonly readings: number;
  /** The plan chooses its readings as it goes, so their number is only the likely one. */
  readonly isAdaptive: boolean;
  readonly referenceSweeps: number;
  /** From broadside. */
  readonly travelDeg: number;
  /** An estimate, and what it rests on. */
  readonly seconds: number;
  readonly assumes: readonly string[];
  /** Why the run would be refused. */
  readonly limitsPassed: readonly string[];
}
