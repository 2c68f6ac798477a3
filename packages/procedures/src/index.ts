export * from './beams/index.js';
export * from './runs/index.js';
export * from './bench/index.js';
export * from './tuning/index.js';
export type { Instruments, Role } from './bench/roles.js';
