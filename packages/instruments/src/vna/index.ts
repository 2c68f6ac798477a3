export { correctedVna } from './corrected.js';
export { freshVna } from './fresh.js';
export { connectLibreVna } from './librevna.js';
export { connectNanoVnaV2 } from './nanovna-v2.js';
export { connectNanoVna } from './nanovna.js';
export type { SParameter, Vna, VnaCalibration } from './role.js';
export { connectScpiVna } from './scpi-vna.js';
