import { requireCount } from '../errors.js';
import { sum } from '../numbers.js';
import type { FeedEntry } from './feed-matrix.js';
import type { Layout } from './phased-array.js';
import { type Taper, taperAt } from './taper.js';

const MOST_ELEMENTS = 4096;

/** Whether the taper sets the current on each element of a group, or the power into the group. */
export type Excitation = 'uniform-current' | 'equal-power';

/** A line of elements in groups, each group behind one phase shifter (Avser 2015, §3.2). */
export interface GroupedFeed {
  readonly kind: 'grouped';
  /** The groups' sizes, from −x to +x. */
  readonly order: readonly number[];
  readonly excitation: Excitation;
}

export function layOutGroups({ order, excitation }: GroupedFeed, taper: Taper, spacing: number): Layout {
  for (const size of order) requireCount("a group's size", size, 1, MOST_ELEMENTS);
  const elements = sum(order);
  requireCount('the number of elements', elements, 1, MOST_ELEMENTS);

  const entries: FeedEntry[] = [];
  const centres = Float64Array.from(order, (size, channel) => {
    const first = entries.length;
    // A lossless divider gives each of n outputs 1/√n.
    for (let n = 0; n < size; n++) entries.push({ element: first + n, channel, re: size ** -0.5, im: 0 });
    return first + (size - elements) / 2;
  });
  const drive = (channel: number): number => (excitation === 'equal-power' ? 1 : Math.sqrt(order[channel]));

  return {
    elements: {
      x: Float64Array.from({ length: elements }, (_, n) => (n + (1 - elements) / 2) * spacing),
      y: new Float64Array(elements),
    },
    channels: { x: centres.map((centre) => centre * spacing), y: new Float64Array(order.length) },
    amplitudes: centres.map((centre, channel) => taperAt(taper, centre / elements) * drive(channel)),
    feed: { elements, channels: order.length, entries },
    apertureWavelengths: elements * spacing,
  };
}
