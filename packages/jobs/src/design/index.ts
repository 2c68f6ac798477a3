import { listed } from '../catalogue/listed.js';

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
