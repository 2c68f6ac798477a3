export type { Beam, Scan } from './array/beam.js';
export { type BuildOptions, buildSheet, type ChannelBuild } from './array/build-sheet.js';
export type { Column } from './array/column.js';
export { describeTaper } from './array/describe-taper.js';
export { type ArrayDesign, type Coupling, type Feed, THESIS_DEFAULTS } from './array/design.js';
export { type AnalyticElement, elementField } from './array/element.js';
export { elementCurrents, type FeedMatrix } from './array/feed-matrix.js';
export type { Excitation } from './array/grouped.js';
export type { Hardware } from './array/hardware.js';
export { interwovenCurrents, type InterwovenFeed, interwovenLossDb } from './array/interwoven.js';
export type { MeasuredElement } from './array/measured-element.js';
export {
  buildArray,
  hasDirectivity,
  isPlanar,
  type PhasedArray,
  type Positions,
} from './array/phased-array.js';
export { type ChannelCodes, quantise, type Quantised, type Resolution } from './array/quantise.js';
export { realBeam } from './array/real-beam.js';
export { steerBeam } from './array/steering.js';
export type { RaisedCosineTaper, Taper } from './array/taper.js';
export { type ComplexArray, complexArray, fromPolar, magnitudes, phasesRad } from './complex.js';
export type { Complex } from './cx.js';
export * as cx from './cx.js';
export { InputError } from './errors.js';
export { arrayFactor, type FieldOptions } from './field/array-factor.js';
export type { Directions } from './field/directions.js';
export { beamField, channelBeam, channelFields } from './field/beam-field.js';
export { plainArrayFactor } from './field/plain-sum.js';
export { simulateCut, simulateGrid, simulateUvMap, type UvMap } from './field/simulate.js';
export { checkDistance } from './field/spherical-waves.js';
export {
  beamMetrics,
  type BeamMetrics,
  coneMetrics,
  type ConeMetrics,
  maximumScanDeg,
  maximumScanTrials,
  scanLossDb,
  sideLobeLevelDb,
} from './metrics/beam-metrics.js';
export { sllBandwidth } from './metrics/bandwidth.js';
export { farFieldDistanceM, feedLossDb, type Loss, lossBudget, type LossBudget } from './metrics/budget.js';
export { activeReflection, type ActiveReflection } from './metrics/coupling.js';
export { scanAgainstSize, type SizePoint, type SizeStudy } from './metrics/scan-against-size.js';
export {
  toleranceTrials,
  type Tolerances,
  toleranceYield,
  type Yield,
  yieldOf,
} from './metrics/tolerance.js';
export { type Scattering, scatteringAt } from './interpolate.js';
export { highest, lowest, maximise, steps, sum } from './numbers.js';
export type { Pattern, Quantity } from './pattern.js';
export { type Random, seededRandom } from './random.js';
export * from './search/index.js';
export { amplitudeToDb, dbToAmplitude, degrees, radians, SPEED_OF_LIGHT_M_PER_S, wrapDeg } from './units.js';
