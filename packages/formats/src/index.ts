export { readArray, toArrayFile, writeArray } from './documents/array-file.js';
export { type Bench, readBench, writeBench } from './documents/bench-file.js';
export {
  type Reading,
  readReadings,
  readRunRecord,
  RUN_VERSION,
  type RunRecord,
} from './documents/run-file.js';
export { writePatternCsv } from './patterns/pattern-csv.js';
export { readPatterns, type TableUnits } from './patterns/plain-pattern.js';
export {
  formatFrequency,
  parseAngleDeg,
  parseFrequencyHz,
  parseNumber,
  parseWavelengths,
} from './quantities.js';
export type { Source } from './text.js';
