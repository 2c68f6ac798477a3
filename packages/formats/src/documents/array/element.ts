import { type ArrayDesign, highest, InputError, type Pattern } from '@beambench/kernel';
import { z } from 'zod';
import { pairsIn, polarised } from '../../patterns/components.js';
import { FORMATS, readPatterns } from '../../read-data.js';
import type { Source } from '../../text.js';
import { angle, number } from '../fields.js';
import type { Reader } from './reader.js';

const HINT =
  'expected "isotropic", { cos: 1 } for a field of cos¹ θ, { file: patch.ffd } or { files: [...] }';

/** These mean the same in every file, and do not turn with φ. */
const FIXED = ['horizontal', 'vertical', 'left', 'right'] as const;

const polarisation = z.enum([...FIXED, 'co', 'cross', 'total']);

const measured = {
  origin: z.enum(['antenna', 'array']).optional(),
  polarisation: polarisation.optional(),
  label: z.string().optional(),
  smoothing: angle.optional(),
  format: z.enum(FORMATS).optional(),
  columns: z.array(z.string()).optional(),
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
  let wanted = written.polarisation;
  const read = (source: Source): Pattern[][] => {
    opened.push(source.name);
    const antennas = byAntenna(readPatterns(source, written), written.label);
    const chosen = (wanted ??= mainPolarisation(antennas[0][0], names.length * antennas.length));
    return antennas.map((list) => list.map((pattern) => polarised(pattern, chosen)));
  };
  const patterns = names.flatMap((name) => reader.file(name, read, 'element', key));
  const origin = written.origin ?? (patterns.length > 1 ? 'array' : 'antenna');
  const source = { ...written, [key]: key === 'file' ? opened[0] : opened, polarisation: wanted };
  return { kind: 'measured', patterns, origin, smoothingDeg: written.smoothing, source };
}

/** A file may hold several antennas, told apart by their labels, each at several frequencies. */
function byAntenna(patterns: readonly Pattern[], only?: string): Pattern[][] {
  const labels = new Set(patterns.map(({ label }) => label));
  if (only !== undefined && !labels.has(only)) {
    throw new InputError(
      `no pattern has the label "${only}"; the labels are ${[...labels].join(', ') || 'none'}`,
    );
  }
  return Array.from(only === undefined ? labels : [only], (label) =>
    patterns.filter((pattern) => pattern.label === label),
  );
}

/** The strongest. `co` follows each pattern's own peak, so it could flip the sign between one antenna and the next. */
function mainPolarisation(pattern: Pattern, antennas: number): z.output<typeof polarisation> {
  const pair = pairsIn(pattern.components).find((both) => both.every(({ phaseDeg }) => phaseDeg));
  if (!pair) return 'total';
  if (pair[0].polarisation === 'co') return 'co';
  const choices = antennas === 1 ? [...FIXED, 'co' as const] : FIXED;
  const peaksDb = choices.map((choice) => highest(polarised(pattern, choice).levelDb));
  return choices[peaksDb.findIndex((peakDb) => peakDb > highest(peaksDb) - 0.01)];
}

export function fromElement(element: ArrayDesign['element']): unknown {
  if (element.kind === 'measured') return element.source;
  return element.kind === 'cos' ? { cos: element.exponent } : element.kind;
}
