import { BEAMS } from './beams/index.js';
import { CONSOLE } from './console/index.js';
import { DATA } from './data/index.js';
import { DESIGN } from './design/index.js';
import { INSTRUMENTS } from './instruments/index.js';
import { MEASURE } from './measure/index.js';
import { SEARCH } from './search/index.js';
import { START } from './start/index.js';
import type { CommandTable } from './table.js';
import { TUNING } from './tuning/index.js';

/** By heading, in the order that `--help` lists them. */
export const COMMAND_GROUPS: Readonly<Record<string, CommandTable>> = {
  'Getting started': { ...START, ...CONSOLE },
  Design: DESIGN,
  Search: SEARCH,
  Beams: BEAMS,
  Measurement: MEASURE,
  Data: DATA,
  'Tunable antennas': TUNING,
  Instruments: INSTRUMENTS,
};
