import type { Command } from 'commander';
import type { Session } from './session.js';

interface Entry {
  readonly summary: string;
  /** Only the command that is asked for is loaded, which keeps start-up short. */
  readonly load: () => Promise<{ define: (command: Command, session: Session) => void }>;
}

/** In the order that `--help` lists them. */
export const COMMANDS: Readonly<Record<string, Entry>> = {
  demo: {
    summary: 'design, steer, measure and compare an array on the virtual bench',
    load: () => import('./commands/demo.js'),
  },
  search: {
    summary: 'find the order of element groups that scans farthest',
    load: () => import('./commands/search.js'),
  },
  pattern: {
    summary: "simulate an array's pattern at one scan",
    load: () => import('./commands/pattern.js'),
  },
  steer: {
    summary: "set the board's phase shifters and attenuators for a scan",
    load: () => import('./commands/steer.js'),
  },
  measure: {
    summary: 'steer, turn the positioner and record a cut for each scan',
    load: () => import('./commands/measure.js'),
  },
  compare: {
    summary: 'align a measured cut with a simulated one, and score the difference',
    load: () => import('./commands/compare.js'),
  },
  simulate: {
    summary: 'serve the virtual instruments on loopback ports',
    load: () => import('./commands/simulate.js'),
  },
};
