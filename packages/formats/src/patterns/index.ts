export { writePatternCsv } from './pattern-csv.js';
export { readPatterns, type TableUnits } from './plain-pattern.js';
