// The hollows in a trace, before any is measured.
import { highest } from '@beambench/kernel';

/** By index. Valleys tile the trace, so the first and last may have their lowest point at its end. */
export interface Valley {
  readonly at: number;
  /** The ridges on either side. */
  readonly from: number;
  readonly to: number;
}

export function valleysOf(p: Float64Array): Valley[] {
  const valleys: Valley[] = [];
  for (let from = 0, i = 0; i < p.length - 1; from = i) {
    while (i < p.length - 1 && !(p[i + 1] > p[i])) i++;
    const at = i;
    while (i < p.length - 1 && p[i + 1] >= p[i]) i++;
    valleys.push({ at, from, to: i });
  }
  return valleys;
}

/** Joins neighbours, lowest ridge first, until every ridge rises as far above the shallower one as it must. */
export function merged(
  p: Float64Array,
  valleys: readonly Valley[],
  mustRise: (shallower: Valley, deeper: Valley) => number,
): Valley[] {
  const left = [...valleys];
  const pair = (i: number): [Valley, Valley] =>
    p[left[i].at] > p[left[i + 1].at] ? [left[i], left[i + 1]] : [left[i + 1], left[i]];
  for (;;) {
    let lowest = { i: -1, rise: Infinity };
    for (let i = 0; i < left.length - 1; i++) {
      const [shallower, deeper] = pair(i);
      const rise = p[left[i].to] - p[shallower.at];
      if (rise < lowest.rise && rise < mustRise(shallower, deeper)) lowest = { i, rise };
    }
    const { i } = lowest;
    if (i < 0) return left;
    left.splice(i, 2, { at: pair(i)[1].at, from: left[i].from, to: left[i + 1].to });
  }
}

/** To the highest point on each side, since a valley at the end of a trace may have taken in a downward slope. */
export function trimmed(p: Float64Array, { at, from, to }: Valley): Valley {
  const topOf = (first: number, last: number): number =>
    p.indexOf(highest(p.subarray(first, last + 1)), first);
  return { at, from: topOf(from, at), to: topOf(at, to) };
}
