export * from './compare/index.js';
export * from './channels/index.js';
export * from './tuning/index.js';
