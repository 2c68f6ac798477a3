// The kinds of file that several groups of jobs take.
import { basename } from 'node:path';
import {
  type ArraySource,
  readArray,
  readBeamTable,
  readCalibration,
  readCorrection,
  readRunRecord,
  type Source,
  writeArray,
  writeBeamTable,
  writeCalibration,
  writeCorrection,
} from '@beambench/formats';
import { InputError } from '@beambench/kernel';
import { z } from 'zod';
import { traitsOf, withTraits } from '../engine/fields.js';
import { type FileInput, fileInput, fileKind } from './loaded.js';
import type { Kind } from './values.js';

export const arrayFile = fileKind({ value: 'ARRAY', file: readArray, write: writeArray, resultKey: 'array' });

export const calibrationFile = refusing(
  z.object({ reliable: z.literal(false), calibration: z.never().optional() }),
  'this diagnosis is not reliable, so it holds no calibration; diagnose gives one with force',
  fileKind({
    file: readCalibration,
    write: writeCalibration,
    resultKey: 'calibration',
    isVirtual: ({ virtual }) => virtual,
  }),
);

export const correctionFile = fileKind({
  file: readCorrection,
  write: writeCorrection,
  resultKey: 'correction',
  isVirtual: ({ virtual }) => virtual,
});

export const beamTableFile = fileKind({ file: readBeamTable, write: writeBeamTable, resultKey: 'table' });

/** A file or a folder of sweeps, not yet parsed, since how to read it depends on other inputs. */
export const dataFile = refusing(
  z.object({ cuts: z.array(z.unknown()).min(2) }),
  'this measurement has several cuts; give one of them',
  fileKind<Source | Source[]>({
    file: (source) => source,
    folder: (sources) => sources,
    resultKey: 'file',
    isVirtual: (value) => !Array.isArray(value) && isCutOfVirtualRun(value),
  }),
);

export const sweepFolder = fileKind({ value: 'FOLDER', folder: (sources) => sources });

/** The same kind, but a result of this shape, which holds no such file, is told why. */
function refusing<Value>(
  shape: z.ZodType,
  why: string,
  kind: Kind<Value, FileInput>,
): Kind<Value, FileInput> {
  return withTraits(
    fileInput.refine((given) => !shape.safeParse(given).success, why).pipe(kind),
    traitsOf(kind),
  );
}

/** A cut's CSV does not say where it came from, but the record beside it does. */
function isCutOfVirtualRun({ name, beside }: ArraySource): boolean {
  if (!beside || !/^(scan|cut)_.*\.csv$/.test(basename(name))) return false;
  try {
    return readRunRecord(beside('run.json')).virtual === true;
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}
