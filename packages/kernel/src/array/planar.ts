import { InputError, requireCount, requireWithin } from '../errors.js';
import { highest, lowest } from '../numbers.js';
import { groupsOf } from './grouped.js';
import {
  centredRow,
  type Excitation,
  type Layout,
  layOutSubArrays,
  MOST_PLANAR_ELEMENTS,
  type Setting,
  type SubArrays,
} from './layout.js';

/** Rectangles where the groups of an order along x cross those of an order along y (Avser 2015, §3.5). */
export interface GridFeed {
  readonly kind: 'grid';
  readonly order: readonly number[];
  /** Default: `order`. Channels count along x first. */
  readonly orderY?: readonly number[];
  readonly excitation: Excitation;
}

/** A lattice, shared out among tiles of any shape. Channels follow the tiles' numbers. */
export interface TilingFeed {
  readonly kind: 'tiling';
  /** Each element's tile, or null where there is no element. Rows run from −y to +y, and each from −x to +x. */
  readonly map: readonly (readonly (number | null)[])[];
  readonly excitation: Excitation;
}

/** Elements anywhere in the plane. The middle of the box round them is the phase centre. */
export interface FreeFeed {
  readonly kind: 'free';
  /** In wavelengths at the design frequency. */
  readonly x: readonly number[];
  readonly y: readonly number[];
  /** A number for each element's channel. By default each has its own. */
  readonly channels?: readonly number[];
  readonly excitation: Excitation;
}

export function layOutGrid({ order, orderY = order, excitation }: GridFeed, setting: Setting): Layout {
  const [columns, rows] = [groupsOf(order), groupsOf(orderY)];
  requireCount('the number of elements', columns.length * rows.length, 1, MOST_PLANAR_ELEMENTS);
  const map = rows.map((row) => columns.map((column) => row * order.length + column));
  return layOutTiles({ kind: 'tiling', map, excitation }, setting);
}

export function layOutTiles({ map, excitation }: TilingFeed, { taper, spacing }: Setting): Layout {
  const width = map.at(0)?.length ?? 0;
  const ragged = map.findIndex((row) => row.length !== width);
  if (ragged >= 0) {
    throw new InputError(
      `row ${ragged + 1} of the map has ${map[ragged].length} cells, but row 1 has ${width}`,
    );
  }
  requireCount('the number of cells in the map', width * map.length, 1, MOST_PLANAR_ELEMENTS);
  const [xs, ys] = [centredRow(width, spacing), centredRow(map.length, spacing)];
  const cells = map.flatMap((tiles, row) =>
    tiles.flatMap((tile, column) => (tile === null ? [] : [{ tile, x: xs[column], y: ys[row] }])),
  );
  const labels = cells.map(({ tile }) => tile);
  for (const label of labels) requireCount("a tile's number", label, 0, 1e9);
  const elements = { x: Float64Array.from(cells, ({ x }) => x), y: Float64Array.from(cells, ({ y }) => y) };
  const sides = [width, map.length].map((count) => ({ length: count * spacing, cells: count }));
  return layOutSubArrays({ elements, labels, sides, excitation }, taper);
}

export function layOutFreely(feed: FreeFeed, setting: Setting): Layout {
  const { channels: labels = feed.x.map((_, n) => n), excitation } = feed;
  if (labels.length !== feed.x.length) {
    throw new InputError(`there are ${labels.length} channel numbers, for ${feed.x.length} elements`);
  }
  for (const label of labels) requireCount("an element's channel", label, 0, 1e9);
  return layOutSubArrays({ ...placeFreely(feed, setting), labels, excitation }, setting.taper);
}

/** The aperture that is tapered reaches half a spacing beyond the outermost elements. */
export function placeFreely(
  given: Pick<FreeFeed, 'x' | 'y'>,
  { spacing, scale }: Setting,
): Pick<SubArrays, 'elements' | 'sides'> {
  requireCount('the number of elements', given.x.length, 1, MOST_PLANAR_ELEMENTS);
  if (given.y.length !== given.x.length) throw new InputError('each element needs an x and a y');
  const [x, y] = [given.x, given.y].map((places) => {
    for (const place of places) requireWithin("an element's position in wavelengths", place, -1e6, 1e6);
    const middle = (lowest(places) + highest(places)) / 2;
    return Float64Array.from(places, (place) => (place - middle) * scale);
  });
  const sides = [x, y].map((places) => {
    const length = 2 * highest(places) + spacing;
    return { length, cells: Math.round(length / spacing) };
  });
  return { elements: { x, y }, sides };
}
