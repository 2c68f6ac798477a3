import type { Bench } from '@beambench/formats';
import { virtualEmCenter, virtualGrbl, virtualRotator } from '@beambench/virtual-bench';
import type { Plugs } from './board.js';

/** Plugs in the positioner, and gives its angle from broadside. */
export function standInPositioner(entry: Bench['positioner'], plugs: Plugs): () => number {
  if (!entry || entry.driver === 'manual') return () => 0;
  const { broadsideDeg = 0, minDeg = broadsideDeg - 720, maxDeg = broadsideDeg + 720 } = entry;
  // The real controller's range is not known here, so the stand-in's must not be what refuses a run.
  const range = { minDeg, maxDeg };
  const { device, azimuthDeg } =
    entry.driver === 'grbl'
      ? virtualGrbl(Infinity, entry.zero === 'home' ? 0 : undefined, entry.axis)
      : entry.driver === 'emcenter'
        ? virtualEmCenter(Infinity, `${entry.slot}${entry.axis}`, range)
        : virtualRotator(Infinity, range);
  plugs.device(entry.address, device);
  return () => azimuthDeg() - broadsideDeg;
}
