import type { Entries } from '@beambench/instruments/keys';
import { virtualEmCenter, virtualGrbl, type VirtualRotator, virtualRotator } from '../positioners/index.js';
import type { StandIn, StandIns } from './plugs.js';

type Motor = Extract<Entries['positioner'], { address: string }>;

/** Each gives its angle from broadside. */
export const POSITIONERS: StandIns<'positioner', () => number> = {
  rotctld: motor((_, range) => virtualRotator(Infinity, range)),
  grbl: motor(({ zero, axis }) => virtualGrbl(Infinity, zero === 'home' ? 0 : undefined, axis)),
  emcenter: motor(({ slot, axis }, range) => virtualEmCenter(Infinity, `${slot}${axis}`, range)),
  manual: () => () => 0,
};

function motor<Entry extends Motor>(
  make: (
    entry: Entry,
    range: { minDeg: number; maxDeg: number },
  ) => Pick<VirtualRotator, 'device' | 'azimuthDeg'>,
): StandIn<Entry, () => number> {
  return (entry, plugs) => {
    // The real controller's range is not known here, so the stand-in's must not be what refuses a run.
    const { broadsideDeg = 0, minDeg = broadsideDeg - 720, maxDeg = broadsideDeg + 720 } = entry;
    const { device, azimuthDeg } = make(entry, { minDeg, maxDeg });
    plugs.device(entry.address, device);
    return () => azimuthDeg() - broadsideDeg;
  };
}
