export { type Fault, type FaultPlan, type FaultyLine, faultyLine } from '../faults.js';
export { virtualEmCenter } from '../positioners/emcenter.js';
export { virtualGrbl } from '../positioners/grbl.js';
export { type VirtualRotator, virtualRotator } from '../rotator.js';
export type { Response } from './analyser.js';
export { virtualPrologix } from './prologix.js';
export { type AnalyserDriver, virtualAnalyser } from './stand-ins.js';
