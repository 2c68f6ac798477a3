import { listed } from '../catalogue/listed.js';

export const inspect = listed(
  'inspect',
  'summarise and plot a network or pattern file, or a folder of sweeps',
  () => import('./inspect/job.js'),
);
export const convert = listed(
  'convert',
  'write any network or pattern file as Touchstone or CSV',
  () => import('./convert/job.js'),
);
export const compare = listed(
  'compare',
  'score a measured pattern or network against a simulated one, and test limits',
  () => import('./compare/job.js'),
);
