import type { ComplexArray } from '@beambench/kernel';
import type { ErrorTerms } from '@beambench/rf';
import { z } from 'zod';
import { version } from '../documents/fields.js';
import { decodeText, errorAt, type Source } from '../text.js';

const VERSION = 1;
const KIND = 'vna-correction';
const MOST_BYTES = 64 * 2 ** 20;

/** A VNA's error terms, with where they came from. */
export interface Correction extends ErrorTerms {
  /** The analyser's identity, if the standards were measured on a bench. */
  readonly instrument?: string;
  readonly madeAt: string;
  /** It was made on a virtual bench, and describes no real VNA. */
  readonly virtual?: boolean;
}

const numbers = z.array(z.number()).transform((values) => Float64Array.from(values));
const trace = z.strictObject({ re: numbers, im: numbers });

const correctionFile = z.strictObject({
  kind: z.literal(KIND, 'this is not a correction that vna-cal wrote'),
  version: version(VERSION),
  instrument: z.string().optional(),
  madeAt: z.string(),
  virtual: z.boolean().optional(),
  frequenciesHz: numbers.refine(
    (hz) => hz.length > 0 && hz.every((f, i) => i === 0 || f >= hz[i - 1]),
    'expected rising frequencies',
  ),
  directivity: trace,
  sourceMatch: trace,
  reflectionTracking: trace,
  transmission: z.strictObject({ loadMatch: trace, tracking: trace, isolation: trace }).optional(),
});

export function readCorrection(source: Source): Correction {
  const text = decodeText(source, MOST_BYTES);
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch {
    throw errorAt(source, undefined, 'it is not a whole JSON file, as vna-cal writes');
  }
  const result = correctionFile.safeParse(json);
  if (!result.success) {
    const [{ path, message }] = result.error.issues;
    throw errorAt(source, undefined, [path.join('.'), message].filter(Boolean).join(': '));
  }
  const { kind, version: _, ...correction } = result.data;
  const { frequenciesHz, directivity, sourceMatch, reflectionTracking, transmission } = correction;
  const traces: ComplexArray[] = [
    directivity,
    sourceMatch,
    reflectionTracking,
    ...Object.values(transmission ?? {}),
  ];
  if (traces.some(({ re, im }) => re.length !== frequenciesHz.length || im.length !== re.length)) {
    throw errorAt(
      source,
      undefined,
      `each term needs ${frequenciesHz.length} values, one for each frequency`,
    );
  }
  const divisors = [reflectionTracking, ...(transmission ? [transmission.tracking] : [])];
  if (divisors.some(({ re, im }) => re.some((real, i) => real === 0 && im[i] === 0))) {
    throw errorAt(source, undefined, 'a tracking term is zero; measure the standards again');
  }
  return correction;
}

/** JSON with one key to a line. */
export function writeCorrection({ instrument, madeAt, virtual, ...terms }: Correction): string {
  const plain = (_: string, value: unknown): unknown => (value instanceof Float64Array ? [...value] : value);
  const lines = Object.entries<unknown>({
    version: VERSION,
    kind: KIND,
    instrument,
    madeAt,
    virtual,
    ...terms,
  })
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => `  "${key}": ${JSON.stringify(value, plain)}`);
  return `{\n${lines.join(',\n')}\n}\n`;
}
