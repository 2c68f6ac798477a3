import type { CommandTable } from '../table.js';

export const START: CommandTable = {
  demo: {
    summary: 'design, calibrate and measure an array, and tune an antenna, on virtual benches',
    load: () => import('./demo.js'),
  },
};
