import type { CommandTable } from '../table.js';

export const DESIGN: CommandTable = {
  pattern: {
    summary: "simulate an array's pattern at one scan",
    load: () => import('./pattern.js'),
  },
};
