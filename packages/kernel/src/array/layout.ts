import { InputError } from '../errors.js';
import type { FeedMatrix } from './feed-matrix.js';
import { type Taper, type Side, taperValues } from './taper.js';

export const MOST_LINEAR_ELEMENTS = 4096;
export const MOST_PLANAR_ELEMENTS = 262_144;

/** In wavelengths from the aperture's centre. */
export interface Positions {
  readonly x: Float64Array;
  readonly y: Float64Array;
}

/** What every kind of feed comes down to. */
export interface Layout {
  readonly elements: Positions;
  /** The point whose steering phase each channel carries. */
  readonly channels: Positions;
  /** The wave into each channel that gives the taper. */
  readonly amplitudes: Float64Array;
  readonly feed: FeedMatrix;
  /** The longer side, each element's cell included. */
  readonly apertureWavelengths: number;
}

/** What a feed needs of the rest of its design. */
export interface Setting {
  readonly taper: Taper;
  /** In wavelengths at the frequency in use. */
  readonly spacing: number;
  /** That frequency over the design's. */
  readonly scale: number;
  readonly frequencyHz: number;
}

/** Whether the taper sets the current on each element of a group, or the power into the group. */
export type Excitation = 'uniform-current' | 'equal-power';

/** Elements that each hang on one channel. */
export interface SubArrays {
  readonly elements: Positions;
  /** A label for each element's channel. Channels are numbered in the rising order of their labels. */
  readonly labels: ArrayLike<number>;
  /** Along x and, unless the array is linear, along y. */
  readonly sides: readonly Omit<Side, 'centres'>[];
  readonly excitation: Excitation;
}

/** Each sub-array takes the phase and the taper of its centroid. */
export function layOutSubArrays({ elements, labels, sides, excitation }: SubArrays, taper: Taper): Layout {
  if (labels.length === 0) throw new InputError('the array has no elements');
  const distinct = Float64Array.from(new Set(Array.from(labels))).sort();
  const numbers = new Map(Array.from(distinct, (label, channel) => [label, channel]));
  const channelOf = Array.from(labels, (label) => numbers.get(label) ?? 0);

  const sizes = new Float64Array(distinct.length);
  for (const channel of channelOf) sizes[channel]++;
  const [x, y] = [elements.x, elements.y].map((places) => {
    const totals = new Float64Array(sizes.length);
    channelOf.forEach((channel, n) => (totals[channel] += places[n]));
    return totals.map((total, channel) => total / sizes[channel]);
  });
  const tapered = taperValues(
    taper,
    sides.map((side, axis) => ({ ...side, centres: [x, y][axis] })),
  );
  // A lossless divider gives each of n outputs 1/√n.
  const entries = channelOf.map((channel, element) => ({
    element,
    channel,
    re: sizes[channel] ** -0.5,
    im: 0,
  }));
  return {
    elements,
    channels: { x, y },
    amplitudes:
      excitation === 'equal-power' ? tapered : tapered.map((value, i) => value * Math.sqrt(sizes[i])),
    feed: { elements: entries.length, channels: sizes.length, entries },
    apertureWavelengths: Math.max(...sides.map(({ length }) => length)),
  };
}

/** `count` places, `spacing` apart, about 0. */
export function centredRow(count: number, spacing: number): Float64Array {
  return Float64Array.from({ length: count }, (_, n) => (n + (1 - count) / 2) * spacing);
}

export function alongX(x: Float64Array): Positions {
  return { x, y: new Float64Array(x.length) };
}
