export type { BiasChannel, BiasSource } from './role.js';
