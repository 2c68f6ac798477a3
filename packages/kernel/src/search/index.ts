export { type AnnealedOrders, annealOrders, type AnnealOptions } from './anneal-orders.js';
export type { Budget } from './budget.js';
export type { GroupCount, GroupSizes } from './groups.js';
export type { Checkpoint } from './ledger.js';
export { countOrders, designOf, MOST_EXACT_ORDERS, type OrderSearch } from './problem.js';
export type { ShardOutcome, ShardTask } from './run-shard.js';
export {
  type HistogramBin,
  type RankedOrder,
  type SearchOptions,
  searchOrders,
  type SearchPool,
  type SearchProgress,
  type SearchResult,
} from './search-orders.js';
export { annealLine, designOfLine, type LineDesign, type LineSearch } from './anneal-line.js';
export type { BeamLimits, BeamMask, BeamNull, WeightLimits } from './beam-goal.js';
export type { BoardStates } from './board-states.js';
export type { Miss, SynthesizedBeam } from './judge-beam.js';
export { type Synthesis, type SynthesisResult, synthesize } from './synthesize.js';
export { searchTiles, type TileResult } from './tiles/search-tiles.js';
export { designOfTiles, type TileSearch } from './tiles/tile-problem.js';
export { type Claim, confirmAndPrice, type Price } from './penalty.js';
export { type FamilyDesign, fewestShifters } from './fewest/fewest-shifters.js';
export type { Specification } from './fewest/specification.js';
