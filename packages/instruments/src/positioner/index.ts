export { connectEmCenter } from './emcenter/driver.js';
export { connectGrbl } from './grbl/driver.js';
export { manualPositioner } from './manual/driver.js';
export type { Positioner } from './role.js';
export { connectRotctld } from './rotctld/driver.js';
