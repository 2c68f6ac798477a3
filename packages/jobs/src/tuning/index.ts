import { listed } from '../catalogue/listed.js';

export const tune = listed(
  'tune',
  'bring resonances to their targets on a live bench',
  () => import('./tune/job.js'),
);
export const table = listed(
  'table',
  'build a bias table, on a bench or from a folder of sweeps',
  () => import('./table/job.js'),
);
