import type { CommandTable } from '../table.js';

export const MEASURE: CommandTable = {
  measure: {
    summary: 'steer, turn the positioner and record a cut for each scan',
    load: () => import('./measure.js'),
  },
};
