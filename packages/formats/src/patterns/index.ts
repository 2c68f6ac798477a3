export { readPatterns } from '../read-data.js';
export { POLARISATIONS, polarised } from './components.js';
export { writePatternCsv } from './pattern-csv.js';
export { turntablePatterns } from './turntable.js';
export { type LimitMask, readMask } from '../tables/mask-file.js';
