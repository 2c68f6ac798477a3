import { listed } from '../catalogue/listed.js';

export const pattern = listed(
  'pattern',
  "simulate an array's pattern at one scan, with its loss budget",
  () => import('./pattern/job.js'),
);
export const sweep = listed(
  'sweep',
  'plot arrays against scan or frequency, or scan against sub-array size',
  () => import('./sweep/job.js'),
);
export const reproduce = listed(
  'reproduce',
  "recompute the thesis's figures and numbers, and report where they agree",
  () => import('./reproduce/job.js'),
);
export const tolerance = listed(
  'tolerance',
  'find the yield of an array whose channels have random errors',
  () => import('./tolerance/job.js'),
);
export const sheet = listed(
  'sheet',
  "list each channel's T-pad and delay line",
  () => import('./sheet/job.js'),
);
