import { buildArray } from '../../array/phased-array.js';
import { steerBeam } from '../../array/steering.js';
import { coneMetrics, type ConeMetrics, sideLobeLevelDb } from '../../metrics/beam-metrics.js';
import { seededRandom } from '../../random.js';
import type { AnnealOptions } from '../anneal-orders.js';
import { rounds, startMeter, tolerance } from '../budget.js';
import { coneOf } from './cone.js';
import {
  designOfTiles,
  mapOf,
  type Tile,
  type TileProblem,
  type TileSearch,
  toTileProblem,
} from './tile-problem.js';
import { startTiling } from './tiling.js';

const USUAL_MOVES = { perCell: 100, most: 100_000 };
/** Every move is judged roughly, and a tiling that may be a record, finely. */
const ROUGH = { planes: 6, samplesPerLobe: 2.1 };
const FINE = { planes: 18, samplesPerLobe: 4 };
/** Side lobes grow with the scan almost always, so only these scans inside the cone are checked. */
const INNER = { shares: [0.25, 0.5, 0.75, 0.9], planesDeg: [0, 45, 90, 135] };
/** Room for what lies between the fine samples and planes. */
const MARGIN_DB = 0.08;
/** In nepers, times the number of tiles. */
const TEMPERATURES = [0.5, 0.08] as const;
/**
 * The toll, in nepers for each dB of scan loss, is a Lagrange multiplier: it creeps up by `pace` with each move made
 * within `marginDb` of the limit, and down otherwise.
 */
const TOLL = { first: 0.1, least: 0.001, most: 2, pace: 1.001, marginDb: 0.02 };
/** Side lobes fall by about this much for ten times the tiles, or by less. */
const DB_PER_DECADE = 25;

export interface TileResult extends ConeMetrics {
  readonly shifters: number;
  /** Rows of tile numbers, from −y and −x. */
  readonly map: readonly (readonly number[])[];
  /** False if even a shifter for each element misses a limit. That tiling is then the one given. */
  readonly meetsLimits: boolean;
  readonly moves: number;
}

/**
 * Anneals a tiling about a goal for its number of tiles, and lowers the goal whenever the limits are met.
 * `onProgress` gets the fewest shifters so far.
 */
export async function searchTiles(
  search: TileSearch,
  options: AnnealOptions<number> = {},
): Promise<TileResult> {
  const problem = toTileProblem(search);
  const { sllLimitDb, scanLossLimitDb } = problem;
  const cells = problem.columns * problem.rows;
  const meter = startMeter(options, Math.min(USUAL_MOVES.most, USUAL_MOVES.perCell * cells), () =>
    options.onProgress?.(fewest, meter.spent()),
  );
  const random = seededRandom(options.seed ?? 1);
  const tiling = startTiling(problem, random);
  const [rough, fine] = [ROUGH, FINE].map(({ planes, samplesPerLobe }) =>
    coneOf(problem, planes, samplesPerLobe),
  );
  const records: Tile[][] = [];
  let [fewest, goal, doubted, toll] = [cells + 1, cells, Infinity, TOLL.first];
  rough.set(tiling.tiles());

  // The first term is about what a tile is worth in side lobes, and the second holds the count near the goal.
  const rent = (count: number): number => (0.7 * (count - goal) + (count - goal) ** 2) / goal;

  function tryForRecord(): void {
    const count = tiling.count();
    if (count >= fewest || count > goal + 1 || rough.level() >= doubted) return;
    if (rough.scanLossDb() > scanLossLimitDb || rough.sllDb() > sllLimitDb - MARGIN_DB) return;
    fine.set(tiling.tiles());
    const spareDb = sllLimitDb - MARGIN_DB - fine.sllDb();
    doubted = rough.level() - 0.002;
    if (spareDb < 0 || fine.scanLossDb() > scanLossLimitDb) return;
    records.push(tiling.tiles());
    [fewest, doubted] = [count, Infinity];
    // Scan loss grows with the tiles' area.
    const share = Math.max(0.7, 10 ** (-spareDb / DB_PER_DECADE), fine.scanLossDb() / scanLossLimitDb || 0);
    goal = Math.max(1, Math.min(count - 1, Math.round(count * share)));
  }

  function step(fraction: number): void {
    const move = tiling.propose();
    const count = tiling.count();
    const allowance = tolerance(TEMPERATURES, fraction, random.uniform()) / goal;
    const saved = rent(count) - rent(count + move.added.length - move.removed.length);
    const isLossy = rough.scanLossDb() > scanLossLimitDb - TOLL.marginDb;
    toll = isLossy ? Math.min(TOLL.most, toll * TOLL.pace) : Math.max(TOLL.least, toll / TOLL.pace);
    if (!rough.offer(move, saved + allowance, toll)) return;
    tiling.make(move);
    tryForRecord();
  }

  tryForRecord();
  for (const moves of records.length > 0 ? rounds(2 * cells, 1000 * cells) : []) {
    if (!(await meter.run(moves, step)) || fewest === 1) break;
    [goal, doubted] = [Math.ceil((goal + fewest - 1) / 2), Infinity];
  }
  return { ...lastVerified(problem, records.length > 0 ? records : [tiling.tiles()]), moves: meter.moves() };
}

/** The latest record that holds in the array's own model, on the cone and within it. */
function lastVerified(problem: TileProblem, records: readonly Tile[][]): Omit<TileResult, 'moves'> {
  const tiles = records[records.length - 1];
  const map = mapOf(problem, tiles);
  const array = buildArray(designOfTiles(problem, map));
  const cone = coneMetrics(array, problem.scanDeg);
  const isWithin = (sllDb: number | null): boolean => (sllDb ?? -Infinity) <= problem.sllLimitDb;
  const inner = [
    { scanDeg: 0 },
    ...INNER.shares.flatMap((share) =>
      INNER.planesDeg.map((phiDeg) => ({ scanDeg: share * problem.scanDeg, phiDeg })),
    ),
  ];
  const meetsLimits =
    isWithin(cone.sllDb) &&
    cone.scanLossDb <= problem.scanLossLimitDb &&
    inner.every((scan) => isWithin(sideLobeLevelDb(steerBeam(array, scan))));
  if (!meetsLimits && records.length > 1) return lastVerified(problem, records.slice(0, -1));
  return { shifters: tiles.length, map, ...cone, meetsLimits };
}
