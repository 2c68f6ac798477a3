import { type ArrayDesign, buildArray, InputError, THESIS_DEFAULTS } from '@beambench/kernel';
import { Document, isSeq, visit } from 'yaml';
import { z } from 'zod';
import { formatFrequency } from '../quantities.js';
import { element, fromElement, toElement } from './array/element.js';
import { feed, fromFeed, toFeed } from './array/feeds.js';
import * as parts from './array/parts.js';
import { type ArraySource, type Reader, readerFor } from './array/reader.js';
import { readDocument } from './document.js';
import { frequency, scalar, version } from './fields.js';

export type { ArraySource };

const VERSION = 1;

export const arrayFile = z.strictObject({
  version: version(VERSION),
  frequency,
  spacing: scalar.optional(),
  element: element.optional(),
  column: parts.column.optional(),
  // A function, so that zod hands over the default itself and no copy: `describeTaper` knows it by that.
  taper: parts.taper.default(() => THESIS_DEFAULTS.taper),
  feed,
  steering: z.enum(['phase', 'time-delay', 'matched']).optional(),
  coupling: parts.coupling.optional(),
  hardware: parts.hardware.optional(),
  losses: parts.losses.optional(),
});

function toDesign(file: z.output<typeof arrayFile>, reader: Reader): ArrayDesign {
  return {
    frequencyHz: file.frequency,
    spacingWavelengths: reader.wavelengths(file.spacing ?? THESIS_DEFAULTS.spacingWavelengths, 'spacing'),
    element: file.element ? toElement(file.element, reader) : THESIS_DEFAULTS.element,
    taper: file.taper,
    feed: toFeed(file.feed, reader),
    ...(file.column && { column: parts.toColumn(file.column, reader) }),
    ...(file.steering && { steering: file.steering }),
    ...(file.coupling && { coupling: parts.toCoupling(file.coupling, reader) }),
    ...(file.hardware && { hardware: file.hardware }),
    ...(file.losses && { lossesDb: file.losses }),
  };
}

function faultOf(design: ArrayDesign): string | undefined {
  try {
    buildArray(design);
    return undefined;
  } catch (error) {
    if (error instanceof InputError) return error.message;
    throw error;
  }
}

/** A fault is laid to the first key with which the array, built up from one antenna, no longer builds. */
function checkBuilds(design: ArrayDesign, context: z.RefinementCtx): void {
  if (faultOf(design) === undefined) return;
  let partial: ArrayDesign = {
    ...THESIS_DEFAULTS,
    frequencyHz: design.frequencyHz,
    feed: { kind: 'grouped', order: [1], excitation: 'uniform-current' },
  };
  for (const key of ['spacing', 'feed', 'taper', 'column', 'element', 'coupling', 'hardware'] as const) {
    const field = key === 'spacing' ? 'spacingWavelengths' : key;
    partial = { ...partial, [field]: design[field] };
    const message = faultOf(partial);
    if (message === undefined) continue;
    context.addIssue({ code: 'custom', message, path: [key] });
    return;
  }
}

/** An ARRAY file, in YAML or JSON. */
export function readArray(source: ArraySource): ArrayDesign {
  const schema = arrayFile.transform((file, context) => {
    if (file.spacing === undefined && !('positions' in file.feed || 'spacings' in file.feed)) {
      context.addIssue({ code: 'invalid_type', expected: 'number', input: undefined, path: ['spacing'] });
    }
    const design = toDesign(file, readerFor(source, file.frequency, context));
    if (context.issues.length === 0) checkBuilds(design, context);
    return design;
  });
  return readDocument(source, schema).value;
}

/** The contents of an ARRAY file, as plain data. */
export function toArrayFile(design: ArrayDesign): Record<string, unknown> {
  return {
    version: VERSION,
    frequency: formatFrequency(design.frequencyHz),
    spacing: design.spacingWavelengths,
    element: fromElement(design.element),
    column: design.column && parts.fromColumn(design.column),
    taper: parts.fromTaper(design.taper),
    feed: fromFeed(design.feed),
    steering: design.steering,
    coupling: design.coupling && { file: design.coupling.file, ports: design.coupling.ports },
    hardware: design.hardware && parts.fromHardware(design.hardware),
    losses: design.lossesDb,
  };
}

export function writeArray(design: ArrayDesign, format: 'yaml' | 'json' = 'yaml'): string {
  if (format === 'json') return `${JSON.stringify(toArrayFile(design), null, 2)}\n`;
  const document = new Document(toArrayFile(design), { aliasDuplicateObjects: false });
  // A list of lists, such as a tiling map, takes a line for each row.
  visit(document, { Seq: (_, list) => void (list.flow = !isSeq(list.items[0])) });
  return document.toString({ flowCollectionPadding: false, lineWidth: 0 });
}
