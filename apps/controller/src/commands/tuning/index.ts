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
  lookup: { summary: 'find voltages in a bias table, or export it', load: () => import('./lookup.js') },
};
