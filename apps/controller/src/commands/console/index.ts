import type { CommandTable } from '../table.js';

export const CONSOLE: CommandTable = {
  serve: {
    summary: 'open the bench console for a browser, and for scripts',
    load: () => import('./serve.js'),
  },
};
