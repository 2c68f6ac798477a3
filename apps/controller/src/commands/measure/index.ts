import type { CommandTable } from '../table.js';

export const MEASURE: CommandTable = {
  measure: {
    summary: 'steer, turn the positioner and record a cut for each scan',
    load: () => import('./measure.js'),
  },
  'vna-cal': {
    summary: "find a VNA's errors from a short, open, load and thru",
    load: () => import('./vna-cal.js'),
  },
  correct: {
    summary: "remove a VNA's errors from a raw Touchstone file",
    load: () => import('./correct.js'),
  },
};
