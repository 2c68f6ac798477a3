import type { ChannelCodes, ComplexArray } from '@beambench/kernel';
import type { Instruments } from '../bench/connections.js';

/** One state of the range: a beam, seen from an angle. */
export interface Visit {
  readonly scanDeg: number;
  /** Absent for an antenna that is measured as it is. */
  readonly codes?: readonly ChannelCodes[];
  readonly targetDeg: number;
}

export type RangeInstruments = Pick<Instruments, 'vna' | 'positioner'> &
  Partial<Pick<Instruments, 'beamformer'>>;

export interface Range {
  /** Sweeps once everything has settled in that state. `thetaDeg` is the angle that the positioner reports. */
  readonly read: (visit: Visit) => Promise<{ thetaDeg: number; trace: ComplexArray }>;
}

/** Sets only what differs from the last visit. The VNA must be prepared for one parameter. */
export function rangeOf({ beamformer, vna, positioner }: RangeInstruments, signal?: AbortSignal): Range {
  let last: { visit: Visit; thetaDeg: number } | undefined;
  return {
    read: async (visit) => {
      signal?.throwIfAborted();
      if (visit.codes && last?.visit.codes !== visit.codes) await beamformer?.apply(visit.codes, signal);
      const thetaDeg =
        last?.visit.targetDeg === visit.targetDeg
          ? last.thetaDeg
          : await positioner.moveTo(visit.targetDeg, signal);
      last = { visit, thetaDeg };
      const [trace] = await vna.sweep(signal);
      // A board that restarted meanwhile may have dropped the beam.
      await beamformer?.confirm?.();
      return { thetaDeg, trace };
    },
  };
}
