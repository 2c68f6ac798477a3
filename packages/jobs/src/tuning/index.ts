import { listed } from '../catalogue/listed.js';

export const pifa = listed(
  'pifa',
  'the tuning range of a series-capacitor PIFA, or its lengths for a band',
  () => import('./pifa/job.js'),
);
export const antenna = listed(
  'antenna',
  "a tunable antenna's match, efficiency and RF swing over its bias range",
  () => import('./antenna/job.js'),
);
export const fit = listed(
  'fit',
  "fit an antenna's circuit to measured figures or sweeps",
  () => import('./fit/job.js'),
);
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
export const lookup = listed(
  'lookup',
  'find voltages in a bias table, or export it',
  () => import('./lookup/job.js'),
);
