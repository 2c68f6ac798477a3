import { InputError, requireCount, requireWithin } from '../errors.js';
import { sum } from '../numbers.js';
import {
  alongX,
  type Excitation,
  type Layout,
  layOutSubArrays,
  MOST_LINEAR_ELEMENTS,
  type Setting,
} from './layout.js';

export type { Excitation };

/** A linear array of elements in groups, each group behind one phase shifter (Avser 2015, §3.2). */
export interface GroupedFeed {
  readonly kind: 'grouped';
  /** The groups' sizes, from −x to +x. */
  readonly order: readonly number[];
  readonly excitation: Excitation;
  /** A spacing for each group, in place of the design's. A group takes its size times this of the aperture. */
  readonly spacingsWavelengths?: readonly number[];
}

/** The number of each element's group. */
export function groupsOf(order: readonly number[]): number[] {
  for (const size of order) requireCount("a group's size", size, 1, MOST_LINEAR_ELEMENTS);
  requireCount('the number of elements', sum(order), 1, MOST_LINEAR_ELEMENTS);
  return order.flatMap((size, group) => Array<number>(size).fill(group));
}

export function layOutGroups(feed: GroupedFeed, { taper, spacing, scale }: Setting): Layout {
  const { order, excitation, spacingsWavelengths: spacings } = feed;
  const labels = groupsOf(order);
  if (spacings && spacings.length !== order.length) {
    throw new InputError(`there are ${spacings.length} spacings, for ${order.length} groups`);
  }
  for (const own of spacings ?? []) requireWithin("a group's spacing in wavelengths", own, 0.01, 10);

  // Counting in cells keeps an evenly spaced array exactly symmetrical.
  const widths = Float64Array.from(labels, (group) => (spacings ? (spacings[group] * scale) / spacing : 1));
  const total = sum(widths);
  let edge = -total / 2;
  const x = widths.map((width) => ((edge += width) - width / 2) * spacing);
  const sides = [{ length: total * spacing, cells: labels.length }];
  return layOutSubArrays({ elements: alongX(x), labels, sides, excitation }, taper);
}
