import { listed } from '../catalogue/listed.js';

export const search = listed(
  'search',
  'find the groups of elements that scan farthest',
  () => import('./search/job.js'),
);
export const fewest = listed(
  'fewest',
  'find the feed that meets a beamwidth, scan and SLL with the fewest phase shifters',
  () => import('./fewest/job.js'),
);
export const synthesize = listed(
  'synthesize',
  'find the best weights for each scan, and write a beam table',
  () => import('./synthesize/job.js'),
);
export const tile = listed(
  'tile',
  'divide a planar array into the fewest tiles that scan a cone',
  () => import('./tile/job.js'),
);
export const worker = listed(
  'worker',
  "take a share of other machines' searches from a queue",
  () => import('./worker/job.js'),
);
