import { join } from 'node:path';
import { type AntennaFile, readAntenna, writeAntenna } from '@beambench/formats';
import { InputError } from '@beambench/kernel';
import type { Residual } from '@beambench/rf';
import { traitsOf, withTraits } from '../engine/fields.js';
import { PACKAGE_ROOT } from '../engine/package.js';
import { type FileInput, fileInput, fileKind, type Loaded, type Reading } from './loaded.js';
import type { Kind } from './values.js';

/** The fitted models in `examples/antennas`, which are also the designs of the virtual antennas. */
export const THESIS_ANTENNAS = ['dual-feed', 'contiguous', 'dual-band'];

export const ANTENNA: Reading<AntennaFile> = {
  value: 'ANTENNA',
  file: readAntenna,
  resultKey: 'antenna',
  builtIn: THESIS_ANTENNAS,
  isVirtual: ({ virtual }) => virtual,
  pathOf: (name) => join(PACKAGE_ROOT, 'examples', 'antennas', `${name}.yaml`),
};

/** What `fit` and `readAntenna` give holds only the circuit under `antenna`, and the rest of the file beside it. */
function asFile(given: FileInput): FileInput {
  const held = given as Partial<AntennaFile> & { residuals?: readonly Residual[] };
  const { antenna, measured = held.residuals ?? [] } = held;
  if (!antenna?.arms || 'version' in antenna) return given;
  try {
    return { name: 'the ANTENNA', text: writeAntenna({ ...held, antenna, measured }) };
  } catch {
    throw new InputError('the ANTENNA is not a circuit as fit or readAntenna gives it');
  }
}

const stored = fileKind(ANTENNA);

export const antennaFile: Kind<Loaded<AntennaFile>, FileInput> = withTraits(
  fileInput.transform(asFile).pipe(stored),
  traitsOf(stored),
);
