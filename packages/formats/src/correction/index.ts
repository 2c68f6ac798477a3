export { readCorrected } from './correct-files.js';
export { type Correction, readCorrection, writeCorrection } from './correction-file.js';
export { readStandards } from './standards.js';
