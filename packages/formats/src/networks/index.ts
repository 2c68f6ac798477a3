export type { Curve } from '../contents.js';
export { type DataFile, FORMATS, readData, readNetwork, type ReadOptions } from '../read-data.js';
export { writeNetworkCsv } from './network-csv.js';
export { readSweep } from './read-sweep.js';
export type { SweepVariable } from './sweep-names.js';
export { type TouchstoneOptions, writeTouchstone } from './write-touchstone.js';
