import type { ArrayDesign, Pattern } from '@beambench/kernel';
import { z } from 'zod';
import { readPatterns } from '../../patterns/index.js';
import { errorAt, type Source } from '../../text.js';
import { number } from '../fields.js';
import type { Reader } from './reader.js';

const HINT =
  'expected "isotropic", { cos: 1 } for a field of cos¹ θ, { file: patch.ffd } or { files: [...] }';

const measured = {
  origin: z.enum(['antenna', 'array']).optional(),
  angleUnit: z.enum(['deg', 'rad']).optional(),
  levelUnit: z.enum(['db', 'field', 'power']).optional(),
};

export const element = z.union(
  [
    z.literal('isotropic'),
    z.strictObject({ cos: number() }),
    z.strictObject({ file: z.string(), ...measured }),
    z.strictObject({ files: z.array(z.string()).min(1), ...measured }),
  ],
  HINT,
);

export function toElement(written: z.output<typeof element>, reader: Reader): ArrayDesign['element'] {
  if (written === 'isotropic') return { kind: 'isotropic' };
  if ('cos' in written) return { kind: 'cos', exponent: written.cos };

  const [key, names] = 'file' in written ? ['file', [written.file]] : ['files', written.files];
  const opened: string[] = [];
  const read = (source: Source): Pattern[][] => {
    opened.push(source.name);
    return byAntenna(source, readPatterns(source, written));
  };
  const patterns = names.flatMap((name) => reader.file(name, read, 'element', key));
  const origin = written.origin ?? (patterns.length > 1 ? 'array' : 'antenna');
  return {
    kind: 'measured',
    patterns,
    origin,
    source: { ...written, [key]: key === 'file' ? opened[0] : opened },
  };
}

/** A file may hold several antennas, told apart by their labels, each at several frequencies. */
function byAntenna(source: Source, patterns: readonly Pattern[]): Pattern[][] {
  const antennas = new Map<string | undefined, Pattern[]>();
  for (const pattern of patterns) {
    const list = antennas.get(pattern.label) ?? [];
    if (list.some(({ frequencyHz }) => frequencyHz === pattern.frequencyHz)) {
      throw errorAt(
        source,
        undefined,
        'it has two patterns at one frequency, and no labels to tell them apart',
      );
    }
    antennas.set(pattern.label, [...list, pattern]);
  }
  return [...antennas.values()];
}

export function fromElement(element: ArrayDesign['element']): unknown {
  if (element.kind === 'measured') return element.source;
  return element.kind === 'cos' ? { cos: element.exponent } : element.kind;
}
