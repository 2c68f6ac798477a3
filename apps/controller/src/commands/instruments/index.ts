import type { CommandTable } from '../table.js';

export const INSTRUMENTS: CommandTable = {
  doctor: {
    summary: 'list the serial ports, and check each instrument in a BENCH file',
    load: () => import('./doctor.js'),
  },
  bias: {
    summary: 'read the bias voltages, or set them and leave them on',
    load: () => import('./bias.js'),
  },
  safe: {
    summary: 'ramp bias to its safe values, and stop the positioner',
    load: () => import('./safe.js'),
  },
  simulate: {
    summary: 'serve virtual instruments on loopback ports',
    load: () => import('./simulate.js'),
  },
};
