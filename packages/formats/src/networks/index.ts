export { readNetwork, readSweep } from './read-network.js';
export type { SweepVariable } from './sweep-names.js';
export { type TouchstoneOptions, writeTouchstone } from './write-touchstone.js';
