import * as cx from '../cx.js';
import { InputError, requireCount, requireWithin } from '../errors.js';
import { highest } from '../numbers.js';
import { radians } from '../units.js';
import { centredRow, type Layout, MOST_PLANAR_ELEMENTS } from './layout.js';

/** Each element is a string of patches along y, fed in series from −y (Avser 2015, §3.4). */
export interface Column {
  readonly patches: number;
  readonly spacingWavelengths: number;
  /** From patch to patch at the design frequency. Off that frequency the beam tilts. Default 360. */
  readonly lineDeg?: number;
  /** How far apart along x the odd and even patches are (§4.4.3). Default 0. */
  readonly zigzagWavelengths?: number;
  /** Each patch's share of the current. Default: equal. */
  readonly amplitudes?: readonly number[];
}

/** The layout whose elements are the patches. The column loses no power, and its phase is that of its middle. */
export function withColumns(layout: Layout, column: Column, scale: number): Layout {
  const { patches, spacingWavelengths, lineDeg = 360, zigzagWavelengths = 0 } = column;
  requireCount('the patches in a column', patches, 1, 64);
  requireCount('the number of patches', patches * layout.feed.elements, 1, MOST_PLANAR_ELEMENTS);
  requireWithin("the patches' spacing in wavelengths", spacingWavelengths, 0.01, 10);
  requireWithin('the line between patches in degrees', lineDeg, 0, 3600);
  requireWithin('the zig-zag in wavelengths', zigzagWavelengths, 0, 10);

  const steps = centredRow(patches, 1);
  const lagRad = radians(lineDeg * scale - 360 * Math.round(lineDeg / 360));
  const shares = unitShares(column).map((share, patch) => cx.polar(share, -lagRad * steps[patch]));
  const perPatch = (places: Float64Array, offset: (patch: number) => number): Float64Array =>
    Float64Array.from(
      { length: places.length * patches },
      (_, i) => places[Math.floor(i / patches)] + offset(i % patches) * scale,
    );
  const entries = layout.feed.entries.flatMap(({ element, channel, ...current }) =>
    shares.map((share, patch) => ({
      element: element * patches + patch,
      channel,
      ...cx.mul(current, share),
    })),
  );
  return {
    ...layout,
    elements: {
      x: perPatch(layout.elements.x, (patch) => ((patch % 2) - 0.5) * zigzagWavelengths),
      y: perPatch(layout.elements.y, (patch) => steps[patch] * spacingWavelengths),
    },
    feed: { ...layout.feed, elements: layout.feed.elements * patches, entries },
    apertureWavelengths: Math.max(layout.apertureWavelengths, patches * spacingWavelengths * scale),
  };
}

function unitShares({ patches, amplitudes = Array<number>(patches).fill(1) }: Column): number[] {
  for (const amplitude of amplitudes) requireWithin("a patch's amplitude", amplitude, 0, 1e6);
  if (amplitudes.length !== patches || highest(amplitudes) === 0) {
    throw new InputError(`the column needs ${patches} amplitudes, one for each patch, and not all 0`);
  }
  return amplitudes.map((amplitude) => amplitude / Math.hypot(...amplitudes));
}
