// The thesis's arrays, and the ways in which it draws them.
import {
  type ArrayDesign,
  type Beam,
  buildArray,
  highest,
  type InterwovenFeed,
  simulateCut,
  steerBeam,
  steps,
  THESIS_DEFAULTS,
} from '@beambench/kernel';
import type { Figure, Series } from '@beambench/plots';
import type { Plots } from '../../report/blocks.js';

export const { frequencyHz: DESIGN_HZ, sllLimitDb: LIMIT_DB } = THESIS_DEFAULTS;

/** The prototypes' elements. The thesis's text gives no pitch, so this one is assumed. */
export const COLUMN = { patches: 4, spacingWavelengths: 0.6 };

/** Every prototype is steered by lengths of line. */
function thesisArray(feed: ArrayDesign['feed'], changes: Partial<ArrayDesign>): ArrayDesign {
  const { frequencyHz, spacingWavelengths, element, taper } = THESIS_DEFAULTS;
  return { frequencyHz, spacingWavelengths, element, taper, feed, steering: 'time-delay', ...changes };
}

export function grouped(order: readonly number[], changes: Partial<ArrayDesign> = {}): ArrayDesign {
  return thesisArray({ kind: 'grouped', order, excitation: 'uniform-current' }, changes);
}

export function equalGroups(count: number, size: number, changes: Partial<ArrayDesign> = {}): ArrayDesign {
  return grouped(Array<number>(count).fill(size), changes);
}

export function interwoven(feed: InterwovenFeed, changes: Partial<ArrayDesign> = {}): ArrayDesign {
  return thesisArray(feed, { taper: { kind: 'raised-cosine', edge: 0.5 }, ...changes });
}

export function beamOf(design: ArrayDesign, scanDeg: number, frequencyHz?: number): Beam {
  return steerBeam(buildArray(design, frequencyHz), { scanDeg });
}

/** Cuts, each relative to its own peak. */
export function cutsFigure(
  { cutFigure }: Plots,
  title: string,
  beams: readonly (readonly [name: string, beam: Beam])[],
): Figure {
  const traces = beams.map(([name, beam]) => {
    const { thetaDeg, levelDb } = simulateCut(beam, steps(-90, 90, 0.25));
    const peakDb = highest(levelDb);
    return { name, anglesDeg: thetaDeg, levelsDb: levelDb.map((level) => level - peakDb) };
  });
  const limit = { name: `${LIMIT_DB} dB`, levelDb: LIMIT_DB };
  return cutFigure(traces, { title, levelLabel: 'Level (dB)', rangeDb: 40, limit });
}

export function curve(name: string, x: Float64Array, y: (x: number) => number | null): Series {
  return { name, x, y: x.map((value) => y(value) ?? NaN) };
}
