import type { CommandTable } from '../table.js';

export const INSTRUMENTS: CommandTable = {};
