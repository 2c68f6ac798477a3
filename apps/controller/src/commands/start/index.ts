import type { CommandTable } from '../table.js';

export const START: CommandTable = {};
