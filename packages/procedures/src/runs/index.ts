export type { CutReading } from './cuts.js';
export { readRecord, readRun } from './folder.js';
export {
  type AntennaCut,
  type AntennaOptions,
  measure,
  measureAntenna,
  type MeasuredCut,
  type MeasureOptions,
} from './measure.js';
export type { RunOptions } from './run.js';
export { measureStandards, type StandardsOptions } from './standards.js';
