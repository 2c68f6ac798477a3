import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { type AntennaFile, readAntenna } from '@beambench/formats';
import { fileKind, type Reading } from './loaded.js';

/** The fitted models in `examples/antennas`, which are also the designs of the virtual antennas. */
export const THESIS_ANTENNAS = ['dual-feed', 'contiguous', 'dual-band'];

export const ANTENNA: Reading<AntennaFile> = {
  value: 'ANTENNA',
  file: readAntenna,
  resultKey: 'antenna',
  builtIn: THESIS_ANTENNAS,
  pathOf: (name) => {
    const root = dirname(createRequire(import.meta.url).resolve('beambench/package.json'));
    return join(root, 'examples', 'antennas', `${name}.yaml`);
  },
};

export const antennaFile = fileKind(ANTENNA);
