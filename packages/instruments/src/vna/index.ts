export { correctedVna } from './corrected.js';
export { freshVna } from './fresh.js';
export { connectLibreVna } from './scpi/librevna.js';
export { connectNanoVnaV2 } from './nanovna-v2/driver.js';
export { connectNanoVna } from './nanovna/driver.js';
export type { SParameter, Vna, VnaCalibration } from './role.js';
export { connectScpiVna } from './scpi/analyser.js';
