export { compareCuts } from './compare-cuts.js';
export {
  compareNetworks,
  levelTrace,
  type NetworkComparison,
  type NetworkOptions,
} from './compare-networks.js';
export { compareSpheres, type SphereComparison, type SphereOptions } from './compare-spheres.js';
export type { CompareOptions, Comparison, PlaneComparison } from './comparison.js';
export { cutMetrics, type CutMetrics } from './cut-metrics.js';
export { checkMask, cutUnderMask, type LimitLines, type MaskResult } from './mask.js';
export { networkSummary, type TermSummary } from './network-summary.js';
export { asRealizedGain, patternSummary, type PatternSummary } from './pattern-summary.js';
export { cutOf, type Plane, planeName, planeOf, reverseAngles, sphereMap, type SphereMap } from './planes.js';
