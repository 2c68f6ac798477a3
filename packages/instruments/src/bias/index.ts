export type { BiasChannel, BiasSource, FoundVolts } from './role.js';
export { connectSupply } from './supply/driver.js';
export { connectDac } from './dac/driver.js';
