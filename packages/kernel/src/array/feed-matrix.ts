import { type ComplexArray, complexArray } from '../complex.js';
import { InputError } from '../errors.js';

/** The current on `element` for a unit wave into `channel`. */
export interface FeedEntry {
  readonly element: number;
  readonly channel: number;
  readonly re: number;
  readonly im: number;
}

/** From channels (one phase shifter each) to elements. Entries left out are zero. */
export interface FeedMatrix {
  readonly elements: number;
  readonly channels: number;
  readonly entries: readonly FeedEntry[];
}

export function elementCurrents(feed: FeedMatrix, weights: ComplexArray): ComplexArray {
  if (weights.re.length !== feed.channels) {
    throw new InputError(
      `the feed has ${feed.channels} channels, but there are ${weights.re.length} weights`,
    );
  }
  const currents = complexArray(feed.elements);
  for (const { element, channel, re, im } of feed.entries) {
    currents.re[element] += re * weights.re[channel] - im * weights.im[channel];
    currents.im[element] += re * weights.im[channel] + im * weights.re[channel];
  }
  return currents;
}
