export { scatteringAt } from './interpolate.js';
export {
  measuredTerms,
  type Network,
  type NetworkSweep,
  type NoisePoint,
  type Term,
  traceOf,
} from './network.js';
export { type CircuitParameter, renormalise, toScattering } from './parameters.js';
