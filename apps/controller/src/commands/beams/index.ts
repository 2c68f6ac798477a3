import type { CommandTable } from '../table.js';

export const BEAMS: CommandTable = {
  steer: {
    summary: "set the board's phase shifters and attenuators for a scan",
    load: () => import('./steer.js'),
  },
};
