import type { CommandTable } from '../table.js';

export const SEARCH: CommandTable = {};
