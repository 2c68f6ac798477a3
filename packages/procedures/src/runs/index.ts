export { measure, type MeasuredCut, type MeasureOptions } from './measure.js';
export { readRun, type RunOptions } from './run.js';
