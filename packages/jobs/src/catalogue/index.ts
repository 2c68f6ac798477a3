// Every job, by its heading. Nothing heavy is loaded from here.
import * as beams from '../beams/index.js';
import * as data from '../data/index.js';
import * as design from '../design/index.js';
import * as instruments from '../instruments/index.js';
import * as measurement from '../measurement/index.js';
import * as search from '../search/index.js';
import * as start from '../start/index.js';
import * as tuning from '../tuning/index.js';
import { entries, type Entry } from './listed.js';

const GROUPS: Record<string, Record<string, object>> = {
  'Getting started': start,
  Design: design,
  Search: search,
  Beams: beams,
  Measurement: measurement,
  Data: data,
  'Tunable antennas': tuning,
  Instruments: instruments,
};

export { VERSION } from '../engine/package.js';

export interface ListedJob extends Entry {
  readonly group: string;
}

/** In the order in which each group lists them. */
export const JOBS: readonly ListedJob[] = Object.entries(GROUPS).flatMap(([group, functions]) =>
  [...entries]
    .filter(([call]) => Object.values(functions).includes(call))
    .map(([, entry]) => ({ ...entry, group })),
);
