export { connectKeysightEna, type Stimulus } from './keysight-ena.js';
export type { SParameter, Vna } from './role.js';
