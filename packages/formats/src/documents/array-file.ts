import { type ArrayDesign, buildArray, THESIS_DEFAULTS } from '@beambench/kernel';
import { Document, isSeq, visit } from 'yaml';
import { z } from 'zod';
import { formatFrequency, parseWavelengths } from '../quantities.js';
import type { Source } from '../text.js';
import { feed, fromFeed, toFeed, type Wavelengths } from './array/feeds.js';
import * as parts from './array/parts.js';
import { readDocument } from './document.js';
import { attempt, frequency, scalar, version } from './fields.js';

const VERSION = 1;

const arrayFile = z
  .strictObject({
    version: version(VERSION),
    frequency,
    spacing: scalar.optional(),
    element: parts.element.default(THESIS_DEFAULTS.element),
    column: parts.column.optional(),
    taper: parts.taper.default(THESIS_DEFAULTS.taper),
    feed,
    steering: z.enum(['phase', 'time-delay']).optional(),
    hardware: parts.hardware.optional(),
    losses: parts.losses.optional(),
  })
  .transform((file, context): ArrayDesign => {
    const wavelengths: Wavelengths = (length, ...path) =>
      attempt(context, path, () => parseWavelengths(length, file.frequency));
    if (file.spacing === undefined && !('positions' in file.feed || 'spacings' in file.feed)) {
      context.addIssue({ code: 'invalid_type', expected: 'number', input: undefined, path: ['spacing'] });
    }
    const design = {
      frequencyHz: file.frequency,
      spacingWavelengths: wavelengths(file.spacing ?? THESIS_DEFAULTS.spacingWavelengths, 'spacing'),
      element: file.element,
      taper: file.taper,
      feed: toFeed(file.feed, wavelengths),
      ...(file.column && { column: parts.toColumn(file.column, wavelengths) }),
      ...(file.steering && { steering: file.steering }),
      ...(file.hardware && { hardware: file.hardware }),
      ...(file.losses && { lossesDb: file.losses }),
    };
    if (context.issues.length === 0) attempt(context, [], () => buildArray(design));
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
    element: parts.fromElement(design.element),
    column: design.column && parts.fromColumn(design.column),
    taper: parts.fromTaper(design.taper),
    feed: fromFeed(design.feed),
    steering: design.steering,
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
