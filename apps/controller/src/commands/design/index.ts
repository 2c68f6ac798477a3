import type { CommandTable } from '../table.js';

export const DESIGN: CommandTable = {};
