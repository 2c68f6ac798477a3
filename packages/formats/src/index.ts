export { type ArraySource, readArray, toArrayFile, writeArray } from './documents/array-file.js';
export { type Bench, readBench, writeBench } from './documents/bench-file.js';
export {
  type Reading,
  readReadings,
  readRunRecord,
  RUN_VERSION,
  type RunRecord,
} from './documents/run-file.js';
export * from './quantities.js';
export type { Source } from './text.js';
export * from './patterns/index.js';
export * from './networks/index.js';
export * from './calibration/index.js';
export * from './correction/index.js';
export * from './tuning/index.js';
export * from './search/index.js';
