import { z } from 'zod';
import { errorAt, decodeText, type Source } from '../text.js';
import { readDocument } from './document.js';
import { version } from './fields.js';

export const RUN_VERSION = 1;
const MOST_LOG_BYTES = 500 * 2 ** 20;

const runFile = z.object({
  version: version(RUN_VERSION),
  tool: z.string(),
  command: z.string(),
  /** `running` in a run that nothing is running means that its process was killed. */
  status: z.enum(['running', 'done', 'interrupted', 'failed']),
  error: z.string().optional(),
  startedAt: z.string(),
  endedAt: z.string().optional(),
  /** ARRAY and BENCH files are kept whole, in their own formats. */
  inputs: z.record(z.string(), z.unknown()),
  seeds: z.record(z.string(), z.number()),
  /** By role, what each said it was. */
  instruments: z.record(z.string(), z.string()),
  /** Of each trace in the readings. */
  frequenciesHz: z.array(z.number()).optional(),
});

/** A run's `run.json`. */
export type RunRecord = z.output<typeof runFile>;

const reading = z.object({
  scanDeg: z.number(),
  /** As commanded, and as the positioner reported it. */
  targetDeg: z.number(),
  thetaDeg: z.number(),
  /** The whole sweep. */
  re: z.array(z.number()),
  im: z.array(z.number()),
});

/** One line of a run's `readings.jsonl`. */
export type Reading = z.output<typeof reading>;

export function readRunRecord(source: Source): RunRecord {
  return readDocument(source, runFile).value;
}

/** A last line without its line end was cut off while being written, and is left out. */
export function readReadings(source: Source): Reading[] {
  return decodeText(source, MOST_LOG_BYTES)
    .split('\n')
    .slice(0, -1)
    .map((line, i) => {
      try {
        return reading.parse(JSON.parse(line));
      } catch {
        throw errorAt(source, i + 1, 'this is not a reading');
      }
    });
}
