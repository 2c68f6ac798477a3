// The kinds of file that several groups of jobs take.
import {
  readArray,
  readBeamTable,
  readCalibration,
  type Source,
  writeArray,
  writeBeamTable,
  writeCalibration,
} from '@beambench/formats';
import { fileKind } from './loaded.js';

export const arrayFile = fileKind({ value: 'ARRAY', file: readArray, write: writeArray, resultKey: 'array' });

export const calibrationFile = fileKind({
  file: readCalibration,
  write: writeCalibration,
  resultKey: 'calibration',
});

export const beamTableFile = fileKind({ file: readBeamTable, write: writeBeamTable, resultKey: 'table' });

/** A file or a folder of sweeps, not yet parsed, since how to read it depends on other inputs. */
export const dataFile = fileKind<Source | Source[]>({
  file: (source) => source,
  folder: (sources) => sources,
  resultKey: 'file',
});

export const sweepFolder = fileKind({ value: 'FOLDER', folder: (sources) => sources });
