import type { Column } from './column.js';
import type { Element } from './element.js';
import type { GroupedFeed } from './grouped.js';
import type { Hardware } from './hardware.js';
import type { InterwovenFeed } from './interwoven.js';
import type { FreeFeed, GridFeed, TilingFeed } from './planar.js';
import type { AnyTaper } from './taper.js';

export type Feed = GroupedFeed | GridFeed | TilingFeed | FreeFeed | InterwovenFeed;

/** An array as its designer describes it. `buildArray` turns it into numbers. */
export interface ArrayDesign {
  readonly frequencyHz: number;
  /** Between neighbouring antennas, at `frequencyHz`. */
  readonly spacingWavelengths: number;
  readonly element: Element;
  readonly column?: Column;
  readonly taper: AnyTaper;
  readonly feed: Feed;
  /**
   * Off the design frequency, phase shifters (the default) keep their phases and the beam squints;
   * delay lines keep the beam where it is.
   */
  readonly steering?: 'phase' | 'time-delay';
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
