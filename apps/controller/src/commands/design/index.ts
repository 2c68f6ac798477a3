import type { CommandTable } from '../table.js';

export const DESIGN: CommandTable = {
  pattern: {
    summary: "simulate an array's pattern at one scan, with its loss budget",
    load: () => import('./pattern.js'),
  },
  sweep: {
    summary: 'plot arrays against scan or frequency, or scan against sub-array size',
    load: () => import('./sweep.js'),
  },
  reproduce: {
    summary: "recompute the thesis's figures and numbers, and report where they agree",
    load: () => import('./reproduce.js'),
  },
};
