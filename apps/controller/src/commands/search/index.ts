import type { CommandTable } from '../table.js';

export const SEARCH: CommandTable = {
  search: {
    summary: 'find the order of element groups that scans farthest',
    load: () => import('./search.js'),
  },
};
