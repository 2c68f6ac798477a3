import type { CommandTable } from '../table.js';

export const MEASURE: CommandTable = {};
