import { SERVE } from '../../serve/index.js';
import type { CommandTable } from '../table.js';

export const CONSOLE: CommandTable = {
  serve: {
    summary: SERVE.summary,
    load: async () => {
      const [{ defineCommand }, job] = await Promise.all([import('../../terminal/command.js'), SERVE.load()]);
      return {
        define: (command, session) => {
          defineCommand(command, job, session);
        },
      };
    },
  },
};
