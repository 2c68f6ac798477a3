export * from './fields.js';
export * from './parse.js';
