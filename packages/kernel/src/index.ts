export { type ArrayDesign, type Feed, THESIS_DEFAULTS } from './array/design.js';
export { type Element, elementField } from './array/element.js';
export { elementCurrents, type FeedEntry, type FeedMatrix } from './array/feed-matrix.js';
export type { Excitation, GroupedFeed } from './array/grouped.js';
export { buildArray, type PhasedArray, type Positions } from './array/phased-array.js';
export { type ChannelCodes, quantise, type Quantised, type Resolution } from './array/quantise.js';
export { type Beam, type Scan, steerBeam } from './array/steering.js';
export type { Taper } from './array/taper.js';
export { type ComplexArray, complexArray, fromPolar, magnitudes, phasesRad } from './complex.js';
export { InputError } from './errors.js';
export { arrayFactor, type Directions } from './field/array-factor.js';
export { plainArrayFactor } from './field/plain-sum.js';
export { simulateCut } from './field/simulate-cut.js';
export { beamMetrics, type BeamMetrics, maximumScanDeg } from './metrics/beam-metrics.js';
export { highest, lowest, maximise, steps, sum } from './numbers.js';
export type { Pattern, Quantity } from './pattern.js';
export { type Random, seededRandom } from './random.js';
export { designOf, type GroupCount, type OrderSearch } from './search/problem.js';
export {
  type HistogramBin,
  type RankedOrder,
  type SearchOptions,
  searchOrders,
  type SearchPool,
  type SearchProgress,
  type SearchResult,
} from './search/search-orders.js';
export { amplitudeToDb, dbToAmplitude, degrees, radians, SPEED_OF_LIGHT_M_PER_S, wrapDeg } from './units.js';
