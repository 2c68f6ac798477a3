// `beambench/jobs`: a function for each job.
export * from './beams/index.js';
export * from './data/index.js';
export * from './design/index.js';
export * from './instruments/index.js';
export * from './measurement/index.js';
export * from './search/index.js';
export * from './start/index.js';
export * from './tuning/index.js';
export type { DryRun, JobFunction } from './catalogue/listed.js';
export type { Host } from './engine/job.js';
export type { Remarks } from './engine/perform.js';
export type { FileInput, Upload } from './inputs/loaded.js';
