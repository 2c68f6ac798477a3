import { type ArrayDesign, buildArray, type Element, type Taper, THESIS_DEFAULTS } from '@beambench/kernel';
import { Document, visit } from 'yaml';
import { z } from 'zod';
import { formatFrequency, parseWavelengths } from '../quantities.js';
import type { Source } from '../text.js';
import { readDocument } from './document.js';
import { attempt, frequency, number, scalar, version, whole } from './fields.js';

const VERSION = 1;

const element = z.union(
  [
    z.literal('isotropic').transform((kind): Element => ({ kind })),
    z.strictObject({ cos: number() }).transform(({ cos }): Element => ({ kind: 'cos', exponent: cos })),
  ],
  'expected "isotropic", or { cos: 1 } for a field of cos¹ θ',
);

const taper = z
  .strictObject({ raisedCosine: number(z.number().min(0).max(1)) })
  .transform(({ raisedCosine }): Taper => ({ kind: 'raised-cosine', edge: raisedCosine }));

const feed = z.strictObject({
  kind: z.literal('grouped'),
  order: z.array(whole(1, 4096)).min(1),
  excitation: z.enum(['uniform-current', 'equal-power']).default(THESIS_DEFAULTS.excitation),
});

const arrayFile = z
  .strictObject({
    version: version(VERSION),
    frequency,
    spacing: scalar,
    element: element.default(THESIS_DEFAULTS.element),
    taper: taper.default(THESIS_DEFAULTS.taper),
    feed,
    steering: z.enum(['phase', 'time-delay']).optional(),
  })
  .transform((file, context): ArrayDesign => {
    const design = {
      frequencyHz: file.frequency,
      spacingWavelengths: attempt(context, ['spacing'], () => parseWavelengths(file.spacing, file.frequency)),
      element: file.element,
      taper: file.taper,
      feed: file.feed,
      ...(file.steering && { steering: file.steering }),
    };
    attempt(context, [], () => buildArray(design));
    return design;
  });

/** An ARRAY file, in YAML or JSON. */
export function readArray(source: Source): ArrayDesign {
  return readDocument(source, arrayFile).value;
}

/** The contents of an ARRAY file, as plain data. */
export function toArrayFile(design: ArrayDesign): Record<string, unknown> {
  return {
    version: VERSION,
    frequency: formatFrequency(design.frequencyHz),
    spacing: design.spacingWavelengths,
    element: design.element.kind === 'cos' ? { cos: design.element.exponent } : design.element.kind,
    taper: { raisedCosine: design.taper.edge },
    feed: design.feed,
    steering: design.steering,
  };
}

export function writeArray(design: ArrayDesign, format: 'yaml' | 'json' = 'yaml'): string {
  if (format === 'json') return `${JSON.stringify(toArrayFile(design), null, 2)}\n`;
  const document = new Document(toArrayFile(design));
  visit(document, { Seq: (_, list) => void (list.flow = true) });
  return document.toString({ flowCollectionPadding: false, lineWidth: 0 });
}
