export type { BiasChannel, BiasSource, FoundVolts } from './role.js';
export { connectSupply } from './supply.js';
export { connectDac } from './dac.js';
