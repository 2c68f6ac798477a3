// A tiling's side lobes and scan loss round the cone of scans. The SIMD side is documented in `assembly/tiles`.
import { cosExponentOf } from '../../array/element.js';
import { taperAt } from '../../array/taper.js';
import { highest, sum } from '../../numbers.js';
import { TILES_WASM } from '../../tiles-wasm.gen.js';
import { amplitudeToDb, dbToAmplitude, radians } from '../../units.js';
import { instantiate } from '../../wasm.js';
import { mainLobeHalfWidth } from '../running-field.js';
import type { Tile, TileProblem } from './tile-problem.js';
import type { Move } from './tiling.js';

/** The power of the norm that `tryPlane` sums. */
const NORM = 12;
/** A move is dropped once the planes tried so far are this share of their sum worse than the whole may be. */
const DOUBT = 0.01;
/** Until every plane has been tried, a move is credited with lowering the scan loss by this much. */
const LOSS_HOPE_DB = 0.03;
const LEAST_SAMPLES = 16;

interface TilesModule {
  prepare(
    columns: number,
    rows: number,
    spacing: number,
    cosExponent: number,
    halfU: number,
    halfV: number,
  ): void;
  addPlane(u0: number, v0: number, reachU: number, reachV: number): void;
  beginMove(): void;
  stage(cell: number, amplitude: number, column: number, row: number): void;
  tryPlane(plane: number, limit: number): number;
  trialPeak(plane: number): number;
  keepMove(): void;
  highestLobe(plane: number): number;
}

export interface Cone {
  /** A soft maximum of the side lobes, in nepers. */
  readonly level: () => number;
  readonly scanLossDb: () => number;
  readonly sllDb: () => number;
  /** Makes the move unless `level`, plus `toll` times the scan loss, would rise by more than `allowance`. */
  readonly offer: (move: Move, allowance: number, toll: number) => boolean;
  /** Replaces the whole tiling. */
  readonly set: (tiles: readonly Tile[]) => void;
}

/** Opposite scans give mirror images, so the planes cover 180°. */
export function coneOf(problem: TileProblem, planes: number, samplesPerLobe: number): Cone {
  const module = createModule(problem, planes, samplesPerLobe);
  const limit = dbToAmplitude(problem.sllLimitDb);
  let sums = Array<number>(planes).fill(Infinity);
  let [broadside, scanLossDb, turn] = [0, 0, 0];

  function offer({ removed, added }: Move, allowance: number, toll: number): boolean {
    let current = broadside;
    for (const tile of removed) current -= tile.length * driveOf(problem, tile).amplitude;
    module.beginMove();
    for (const tile of added) {
      const { amplitude, column, row } = driveOf(problem, tile);
      for (const cell of tile) module.stage(cell, amplitude, column, row);
      current += tile.length * amplitude;
    }

    const before = sum(sums);
    const mostGrowth = before * Math.max(0, Math.expm1(NORM * (allowance + toll * LOSS_HOPE_DB)));
    const tried = [...sums];
    let [growth, weakest] = [0, Infinity];
    for (let i = 0, first = turn++; i < planes; i++) {
      // Each plane is followed by the one across it, which is least like it.
      const plane = (first + (i >> 1) + (i & 1) * (planes / 2)) % planes;
      tried[plane] = module.tryPlane(plane, limit);
      weakest = Math.min(weakest, module.trialPeak(plane));
      growth += tried[plane] - sums[plane];
      if (growth > mostGrowth + DOUBT * before) return false;
    }
    const lossDb = amplitudeToDb(current / weakest);
    if (Math.log(sum(tried) / before) / NORM + toll * (lossDb - scanLossDb) > allowance) return false;
    module.keepMove();
    [sums, broadside, scanLossDb] = [tried, current, lossDb];
    return true;
  }

  return {
    level: () => Math.log(sum(sums)) / NORM,
    scanLossDb: () => scanLossDb,
    sllDb: () => amplitudeToDb(highest(sums.map((_, plane) => module.highestLobe(plane)))),
    offer,
    set: (tiles) => {
      [sums, broadside] = [sums.map(() => 1), 0];
      offer({ removed: [], added: tiles }, Infinity, 0);
    },
  };
}

function createModule(problem: TileProblem, planes: number, samplesPerLobe: number): TilesModule {
  const { columns, rows, spacingWavelengths: spacing, element, taper } = problem;
  const module = instantiate(TILES_WASM) as TilesModule;
  const sides = [columns * spacing, rows * spacing];
  const [halfU, halfV] = sides.map((side) => Math.ceil(samplesPerLobe * Math.max(side, LEAST_SAMPLES / 2)));
  const [reachU, reachV] = sides.map((side) => mainLobeHalfWidth(taper.edge, side));
  module.prepare(columns, rows, spacing, cosExponentOf(element), halfU, halfV);
  const sine = Math.sin(radians(problem.scanDeg));
  for (let plane = 0; plane < planes; plane++) {
    const phi = (Math.PI * plane) / planes;
    module.addPlane(sine * Math.cos(phi), sine * Math.sin(phi), reachU, reachV);
  }
  return module;
}

/** A tile's centroid, in cells, and the current on each of its elements: the taper there (Avser 2015, eq. 3.17). */
function driveOf(
  { columns, rows, taper, excitation }: TileProblem,
  tile: Tile,
): { amplitude: number; column: number; row: number } {
  let column = 0;
  let row = 0;
  for (const cell of tile) {
    column += (cell % columns) / tile.length;
    row += Math.floor(cell / columns) / tile.length;
  }
  const amplitude = taperAt(taper, (column + 0.5) / columns - 0.5) * taperAt(taper, (row + 0.5) / rows - 0.5);
  return {
    amplitude: excitation === 'equal-power' ? amplitude / Math.sqrt(tile.length) : amplitude,
    column,
    row,
  };
}
