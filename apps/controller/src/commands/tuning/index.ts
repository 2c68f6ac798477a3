import type { CommandTable } from '../table.js';

export const TUNING: CommandTable = {};
