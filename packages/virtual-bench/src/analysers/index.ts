export type { Response } from './analyser.js';
export { virtualPrologix } from './prologix.js';
export { type AnalyserDriver, virtualAnalyser } from './stand-ins.js';
