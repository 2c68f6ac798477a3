export { scatteringAt } from '@beambench/kernel';
export {
  measuredTerms,
  type Network,
  type NetworkSweep,
  type NoisePoint,
  type Term,
  traceOf,
} from './network.js';
export { type CircuitParameter, renormalise, toScattering } from './parameters.js';
