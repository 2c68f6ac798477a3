export { type AntennaFile, readAntenna, writeAntenna } from './antenna-file.js';
export { type Dac, dacCodes, writeBiasTableCsv, writeBiasTableHeader } from './table-exports.js';
export { MOST_TABLE_SAMPLES, readBiasTable, writeBiasTable } from './table-file.js';
