import { listed } from '../catalogue/listed.js';

export const measure = listed(
  'measure',
  'steer, turn the positioner and record a cut for each scan',
  () => import('./measure/job.js'),
);
export const vnaCal = listed(
  'vna-cal',
  "find a VNA's errors from a short, open, load and thru (SOLT)",
  () => import('./vna-cal/job.js'),
);
export const correct = listed(
  'correct',
  "remove a VNA's errors from a raw Touchstone file",
  () => import('./correct/job.js'),
);
