import type { CommandTable } from '../table.js';

export const BEAMS: CommandTable = {
  steer: {
    summary: "set the board's phase shifters and attenuators for a scan",
    load: () => import('./steer.js'),
  },
  calibrate: {
    summary: "measure each channel's gain and phase error, for steer and measure to undo",
    load: () => import('./calibrate.js'),
  },
  diagnose: {
    summary: "find each channel's error from measured cuts, and name the faulty ones",
    load: () => import('./diagnose.js'),
  },
  'phase-table': {
    summary: "turn a voltage-controlled shifter's sweep into a table of phase against voltage",
    load: () => import('./phase-table.js'),
  },
};
