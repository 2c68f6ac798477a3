import type { CommandTable } from '../table.js';

export const INSTRUMENTS: CommandTable = {
  simulate: {
    summary: 'serve the virtual instruments on loopback ports',
    load: () => import('./simulate.js'),
  },
};
