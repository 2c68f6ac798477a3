import type { CommandTable } from '../table.js';

export const BEAMS: CommandTable = {};
