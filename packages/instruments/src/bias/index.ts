export type { BiasLimits } from './limits.js';
export type { BiasChannel, BiasSource, FoundVolts } from './role.js';
export { connectSupply, type SupplyChannel, type SupplySettings } from './supply.js';
