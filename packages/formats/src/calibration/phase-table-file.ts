import { Document, visit } from 'yaml';
import { z } from 'zod';
import { readDocument } from '../documents/document.js';
import { frequency, number, version } from '../documents/fields.js';
import { formatFrequency } from '../quantities.js';
import type { Source } from '../text.js';

const VERSION = 1;

const phaseTableFile = z
  .strictObject({
    version: version(VERSION),
    kind: z.literal('phase-table'),
    frequency,
    points: z
      .array(
        z.strictObject({
          volts: number(z.number(), 'V'),
          phaseDeg: number(z.number(), '°', 'deg'),
          gainDb: number(z.number(), 'dB').default(0),
        }),
      )
      .min(2),
  })
  .superRefine(({ points }, context) => {
    points.slice(1).forEach(({ volts, phaseDeg }, i) => {
      const fault = (key: string, message: string): void => {
        context.addIssue({ code: 'custom', message, path: ['points', i + 1, key] });
      };
      if (volts <= points[i].volts) fault('volts', 'expected rising voltages');
      if ((phaseDeg - points[i].phaseDeg) * (points[1].phaseDeg - points[0].phaseDeg) <= 0)
        fault('phaseDeg', 'expected phases that only rise or only fall; unwrap them past ±180°');
    });
  })
  .transform(({ frequency, points }) => ({ frequencyHz: frequency, points }));

interface Table {
  readonly frequencyHz: number;
  readonly points: readonly { readonly volts: number; readonly phaseDeg: number; readonly gainDb: number }[];
}

/** A voltage-controlled shifter's phase against voltage, in YAML or JSON. */
export function readPhaseTable(source: Source): Table {
  return readDocument(source, phaseTableFile).value;
}

export function writePhaseTable({ frequencyHz, points }: Table, format: 'yaml' | 'json' = 'yaml'): string {
  const contents = {
    version: VERSION,
    kind: 'phase-table',
    frequency: formatFrequency(frequencyHz),
    points: points.map(({ volts, phaseDeg, gainDb }) => ({
      volts,
      phaseDeg: Number(phaseDeg.toFixed(4)),
      gainDb: Number(gainDb.toFixed(3)),
    })),
  };
  if (format === 'json') return `${JSON.stringify(contents, null, 2)}\n`;
  const document = new Document(contents);
  visit(document, { Map: (key, map) => void (map.flow = typeof key === 'number') });
  return document.toString();
}
