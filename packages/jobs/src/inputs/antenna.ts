import { join } from 'node:path';
import { type AntennaFile, readAntenna } from '@beambench/formats';
import { PACKAGE_ROOT } from '../engine/package.js';
import { fileKind, type Reading } from './loaded.js';

/** The fitted models in `examples/antennas`, which are also the designs of the virtual antennas. */
export const THESIS_ANTENNAS = ['dual-feed', 'contiguous', 'dual-band'];

export const ANTENNA: Reading<AntennaFile> = {
  value: 'ANTENNA',
  file: readAntenna,
  resultKey: 'antenna',
  builtIn: THESIS_ANTENNAS,
  pathOf: (name) => join(PACKAGE_ROOT, 'examples', 'antennas', `${name}.yaml`),
};

export const antennaFile = fileKind(ANTENNA);
