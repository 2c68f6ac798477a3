import type { CommandTable } from '../table.js';

export const DATA: CommandTable = {
  compare: {
    summary: 'align a measured cut with a simulated one, and score the difference',
    load: () => import('./compare.js'),
  },
};
