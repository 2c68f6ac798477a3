import type { CommandTable } from '../table.js';

export const TUNING: CommandTable = {
  pifa: {
    summary: 'the tuning range of a series-capacitor PIFA, or its lengths for a band',
    load: () => import('./pifa.js'),
  },
  antenna: {
    summary: "a tunable antenna's match, efficiency and RF swing over its bias range",
    load: () => import('./antenna.js'),
  },
  fit: { summary: "fit an antenna's circuit to measured figures or sweeps", load: () => import('./fit.js') },
  tune: { summary: 'bring resonances to their targets on a live bench', load: () => import('./tune.js') },
  table: {
    summary: 'build a bias table, on a bench or from a folder of sweeps',
    load: () => import('./table.js'),
  },
  lookup: { summary: 'find voltages in a bias table, or export it', load: () => import('./lookup.js') },
};
