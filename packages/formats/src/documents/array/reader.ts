import { InputError, type Scattering } from '@beambench/kernel';
import { renormalise } from '@beambench/rf';
import type { z } from 'zod';
import { readNetwork } from '../../networks/index.js';
import { parseWavelengths } from '../../quantities.js';
import { errorAt, type Source } from '../../text.js';
import { attempt } from '../fields.js';

/** An ARRAY file. Only one that has `beside` may name other files. */
export interface ArraySource extends Source {
  /** Opens a path that the file gives, which is relative to the file's own folder. */
  readonly beside?: (path: string) => Source;
}

/** Reads the values that depend on the rest of the file, or on other files. A fault is reported at the key `path`. */
export interface Reader {
  readonly wavelengths: (length: string | number, ...path: PropertyKey[]) => number;
  readonly file: <Value>(name: string, read: (source: Source) => Value, ...path: PropertyKey[]) => Value;
  readonly network: (name: string, ...path: PropertyKey[]) => { network: Scattering; file: string };
}

export function readerFor({ beside }: ArraySource, frequencyHz: number, context: z.RefinementCtx): Reader {
  const file: Reader['file'] = (name, read, ...path) =>
    attempt(context, path, () => {
      if (!beside) throw new InputError(`cannot open ${name}, since this array was not read from a folder`);
      return read(beside(name));
    });
  return {
    wavelengths: (length, ...path) => attempt(context, path, () => parseWavelengths(length, frequencyHz)),
    file,
    network: (name, ...path) =>
      file(name, (source) => ({ network: waves(source), file: source.name }), ...path),
  };
}

/** Port by port, and to real references. */
function waves(source: Source): Scattering {
  const network = readNetwork(source);
  if (network.modes) throw errorAt(source, undefined, 'it is mixed-mode; an array needs single-ended ports');
  return renormalise(network, network.z0Ohm);
}
