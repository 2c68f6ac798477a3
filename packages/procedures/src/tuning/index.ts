export { type MeasuredTable, measureTable, type TableOptions } from './measure-table.js';
export { tuningChannels } from './channels.js';
export { tune, type TuneOptions, type TuneResult } from './tune.js';
