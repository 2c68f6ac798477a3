export { type VirtualRotator, virtualRotator } from '../rotator.js';
export { virtualEmCenter } from './emcenter.js';
export { virtualGrbl } from './grbl.js';
