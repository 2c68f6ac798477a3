import type { CommandTable } from '../table.js';

export const DATA: CommandTable = {};
