import { type ArrayDesign, THESIS_DEFAULTS } from '../../array/design.js';
import { checkElement } from '../../array/element.js';
import { checkSpacing } from '../../array/phased-array.js';
import { checkTaper } from '../../array/taper.js';
import { requireCount, requireWithin } from '../../errors.js';
import { checkSllLimit } from '../../metrics/beam-metrics.js';
import type { OrderSearch } from '../problem.js';

const MOST_CELLS_ALONG = 64;
const MOST_WAVELENGTHS_ALONG = 48;

/** Which tiling of this lattice needs the fewest shifters to scan the whole cone? Defaults are `THESIS_DEFAULTS`. */
export interface TileSearch extends Omit<OrderSearch, 'groups' | 'keep' | 'histogram'> {
  readonly columns: number;
  readonly rows: number;
  readonly scanDeg: number;
  /** Default `rectangles`. */
  readonly shapes?: 'rectangles' | 'polyominoes';
  /** The most elements in a tile. Default 36. */
  readonly largestTile?: number;
  /** Default 3.2 dB. */
  readonly scanLossLimitDb?: number;
}

export type TileProblem = Required<TileSearch>;

/** A tile is its cells, in rising order; a cell is row × columns + column. */
export type Tile = readonly number[];

export function toTileProblem({
  columns,
  rows,
  scanDeg,
  shapes = 'rectangles',
  largestTile = 36,
  scanLossLimitDb = 3.2,
  spacingWavelengths = THESIS_DEFAULTS.spacingWavelengths,
  element = THESIS_DEFAULTS.element,
  taper = THESIS_DEFAULTS.taper,
  excitation = THESIS_DEFAULTS.excitation,
  sllLimitDb = THESIS_DEFAULTS.sllLimitDb,
}: TileSearch): TileProblem {
  checkSpacing(spacingWavelengths);
  for (const cells of [columns, rows]) {
    requireCount("the elements along a tiling's side", cells, 4, MOST_CELLS_ALONG);
    requireWithin("a tiling's side in wavelengths", cells * spacingWavelengths, 0, MOST_WAVELENGTHS_ALONG);
  }
  requireWithin('the scan in degrees', scanDeg, 0, 80);
  requireCount('the elements in the largest tile', largestTile, 1, MOST_CELLS_ALONG ** 2);
  requireWithin('the scan loss limit in dB', scanLossLimitDb, 0, 30);
  checkElement(element);
  checkTaper(taper);
  checkSllLimit(sllLimitDb);
  const array = { spacingWavelengths, element, taper, excitation };
  return { columns, rows, scanDeg, shapes, largestTile, scanLossLimitDb, sllLimitDb, ...array };
}

/** Rows of tile numbers, from 0 in the order that the tiles are first met. */
export function mapOf({ columns, rows }: TileProblem, tiles: readonly Tile[]): number[][] {
  const map = Array.from({ length: rows }, () => Array<number>(columns).fill(0));
  for (const [number, tile] of tiles.toSorted((a, b) => a[0] - b[0]).entries()) {
    for (const cell of tile) map[Math.floor(cell / columns)][cell % columns] = number;
  }
  return map;
}

/** The array that a search had in mind for one of its maps. */
export function designOfTiles(
  search: TileSearch,
  map: readonly (readonly number[])[],
  frequencyHz: number = THESIS_DEFAULTS.frequencyHz,
): ArrayDesign {
  const { spacingWavelengths, element, taper, excitation } = toTileProblem(search);
  return { frequencyHz, spacingWavelengths, element, taper, feed: { kind: 'tiling', map, excitation } };
}
