import type { Bench } from '@beambench/formats';
import { virtualEmCenter, virtualGrbl, virtualRotator } from '@beambench/virtual-bench';
import type { Plugs } from './stand-in-board.js';

/** Plugs in the positioner, and gives its angle from broadside. */
export function standInPositioner(entry: Bench['positioner'], plugs: Plugs): () => number {
  if (!entry || entry.driver === 'manual') return () => 0;
  const { device, azimuthDeg } =
    entry.driver === 'grbl'
      ? virtualGrbl(Infinity, entry.zero === 'home' ? 0 : undefined, entry.axis)
      : entry.driver === 'emcenter'
        ? virtualEmCenter(Infinity, `${entry.slot}${entry.axis}`)
        : virtualRotator(Infinity);
  plugs.device(entry.address, device);
  return () => azimuthDeg() - (entry.broadsideDeg ?? 0);
}
