import { listed } from '../catalogue/listed.js';

export const steer = listed(
  'steer',
  "set the board's phase shifters and attenuators for a scan",
  () => import('./steer/job.js'),
);
export const calibrate = listed(
  'calibrate',
  "measure each channel's gain and phase error, for steer and measure to undo",
  () => import('./calibrate/job.js'),
);
export const diagnose = listed(
  'diagnose',
  "find each channel's error from measured cuts, and name the faulty ones",
  () => import('./diagnose/job.js'),
);
export const phaseTable = listed(
  'phase-table',
  "turn a voltage-controlled phase shifter's sweep into a table of phase against voltage",
  () => import('./phase-table/job.js'),
);
