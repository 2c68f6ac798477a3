export { type MeasuredTable, measureTable, type TableOptions } from './measure-table.js';
export { tuningChannels } from './probe.js';
export { tune, type TuneOptions, type TuneResult } from './tune.js';
