import { listed } from '../catalogue/listed.js';

export const doctor = listed(
  'doctor',
  'list the serial ports, and check each instrument in a BENCH file',
  () => import('./doctor/job.js'),
);
export const bias = listed(
  'bias',
  'read the bias voltages, or set them and leave them on',
  () => import('./bias/job.js'),
);
export const safe = listed(
  'safe',
  "ramp bias to its safe values, switch off the board and the VNA's source, and stop the positioner",
  () => import('./safe/job.js'),
);
export const simulate = listed(
  'simulate',
  'serve virtual instruments on loopback ports',
  () => import('./simulate/job.js'),
);
