export { connectEmCenter } from './emcenter.js';
export { connectGrbl } from './grbl.js';
export { manualPositioner } from './manual.js';
export type { Positioner } from './role.js';
export { connectRotctld } from './rotctld.js';
