// By the name that a BENCH file gives.
export { driver as emcenter } from './emcenter/driver.js';
export { driver as grbl } from './grbl/driver.js';
export { driver as manual } from './manual/driver.js';
export { driver as rotctld } from './rotctld/driver.js';
