import type { CommandTable } from '../table.js';

export const SEARCH: CommandTable = {
  search: {
    summary: 'find the groups of elements that scan farthest',
    load: () => import('./search.js'),
  },
  fewest: {
    summary: 'find the feed that meets a beamwidth, scan and SLL with the fewest shifters',
    load: () => import('./fewest.js'),
  },
  synthesize: {
    summary: 'find the best weights for each scan, and write a beam table',
    load: () => import('./synthesize.js'),
  },
  tile: {
    summary: 'divide a planar array into the fewest tiles that scan a cone',
    load: () => import('./tile.js'),
  },
  worker: {
    summary: "take a share of other machines' searches from a queue",
    load: () => import('./worker.js'),
  },
};
