import type { CommandTable } from '../table.js';

export const DATA: CommandTable = {
  inspect: {
    summary: 'summarise and plot a network or pattern file, or a folder of sweeps',
    load: () => import('./inspect.js'),
  },
  convert: {
    summary: 'write any network or pattern file as Touchstone or CSV',
    load: () => import('./convert.js'),
  },
  compare: {
    summary: 'score a measured pattern or network against a simulated one, and test limits',
    load: () => import('./compare.js'),
  },
};
