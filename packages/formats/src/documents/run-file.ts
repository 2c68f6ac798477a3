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
  resumedAt: z.array(z.string()).optional(),
  endedAt: z.string().optional(),
  /** What the command was given, so that it can resume without being told again. */
  arguments: z.record(z.string(), z.unknown()).optional(),
  /** ARRAY and BENCH files are kept whole, in their own formats. */
  inputs: z.record(z.string(), z.unknown()),
  seeds: z.record(z.string(), z.number()),
  /** By role, what each said it was. */
  instruments: z.record(z.string(), z.string()),
  /** Of each trace in the readings. */
  frequenciesHz: z.array(z.number()).optional(),
  /** What the VNA said of its own error correction. */
  vnaCalibration: z.object({ state: z.string(), detail: z.string().optional() }).optional(),
  /** The largest change of gain during the run, which its results are free of. The readings are as they were taken. */
  drift: z.object({ gainDb: z.number(), phaseDeg: z.number(), referenceSweeps: z.number() }).optional(),
  /** The instruments were stand-ins. */
  virtual: z.boolean().optional(),
});

/** A run's `run.json`. */
export type RunRecord = z.output<typeof runFile>;

const reading = z.record(z.string(), z.unknown());

/** One line of a run's `readings.jsonl`: what was set, and what was read. The run's `command` fixes its keys. */
export type Reading = Readonly<z.output<typeof reading>>;

/** As plain JSON, since a long sweep's record is too large for the YAML reader. That one explains a fault. */
export function readRunRecord(source: Source): RunRecord {
  try {
    return runFile.parse(JSON.parse(decodeText(source, MOST_LOG_BYTES)));
  } catch {
    return readDocument(source, runFile).value;
  }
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
