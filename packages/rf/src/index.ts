export * from './networks/index.js';
export * from './correction/index.js';
export * from './antennas/index.js';
