import { listed } from '../catalogue/listed.js';

export const demo = listed(
  'demo',
  'design, calibrate and measure an array, and tune an antenna, on virtual benches',
  () => import('./demo/job.js'),
);
