import type { Scattering } from '../interpolate.js';
import type { Column } from './column.js';
import type { Element } from './element.js';
import type { GroupedFeed } from './grouped.js';
import type { Hardware } from './hardware.js';
import type { InterwovenFeed } from './interwoven.js';
import type { MeasuredElement } from './measured-element.js';
import type { NetworkFeed } from './network-feed.js';
import type { FreeFeed, GridFeed, TilingFeed } from './planar.js';
import type { Taper } from './taper.js';

export type Feed = GroupedFeed | GridFeed | TilingFeed | FreeFeed | InterwovenFeed | NetworkFeed;

/** The S-parameters between the elements' ports. */
export interface Coupling {
  readonly network: Scattering;
  /** Each element's port, from 1. By default, in order. */
  readonly ports?: readonly number[];
  /** For an ARRAY file to name. */
  readonly file?: string;
}

/** An array as its designer describes it. `buildArray` turns it into numbers. */
export interface ArrayDesign {
  readonly frequencyHz: number;
  /** Between neighbouring elements, at `frequencyHz`. */
  readonly spacingWavelengths: number;
  readonly element: Element | MeasuredElement;
  readonly column?: Column;
  readonly taper: Taper;
  readonly feed: Feed;
  /**
   * Off the design frequency, phase shifters (the default) keep their phases and the beam squints;
   * delay lines keep the beam where it is. `matched` brings the channels' own fields into phase, at each frequency:
   * the default when element patterns hold the positions.
   */
  readonly steering?: 'phase' | 'time-delay' | 'matched';
  readonly coupling?: Coupling;
  readonly hardware?: Hardware;
  /** By part. `taper` and `feed` stand in for the model's own figures at broadside. */
  readonly lossesDb?: Readonly<Record<string, number>>;
}

/** The thesis's choices, which stand wherever a design or a search leaves one out (Avser 2015, §3.2). */
export const THESIS_DEFAULTS = {
  frequencyHz: 7.9e9,
  spacingWavelengths: 0.5,
  element: { kind: 'cos', exponent: 1 },
  taper: { kind: 'raised-cosine', edge: 0.25 },
  excitation: 'uniform-current',
  sllLimitDb: -15,
} as const;
