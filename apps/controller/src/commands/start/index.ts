import type { CommandTable } from '../table.js';

export const START: CommandTable = {
  demo: {
    summary: 'design, steer, measure and compare an array on the virtual bench',
    load: () => import('./demo.js'),
  },
};
