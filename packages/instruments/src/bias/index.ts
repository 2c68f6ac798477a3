export type { BiasLimits } from './limits.js';
export type { BiasChannel, BiasSource, FoundVolts } from './role.js';
export { connectSupply, type SupplyChannel, type SupplySettings } from './supply.js';
export { connectDac, type DacChannel, type DacSettings } from './dac.js';
