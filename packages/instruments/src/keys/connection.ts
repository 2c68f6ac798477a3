import { z } from 'zod';
import { duration, frequency, whole } from '@beambench/quantities';

/** The keys that say where an instrument is. */
export const connection = {
  address: z.string().regex(/^(tcp|serial):\/\/./i, 'expected tcp://HOST:PORT or serial://PORT?baud=9600'),
  timeout: duration.refine((ms) => ms > 0, 'expected more than 0').optional(),
};

const LINE_ENDS = { LF: '\n', CR: '\r', CRLF: '\r\n' } as const;

export const lineEnd = z.enum(['LF', 'CR', 'CRLF']).transform((name) => LINE_ENDS[name]);

/** The same, for chips behind a bridge. */
export const bridge = { ...connection, startup: duration.optional() };
/** Pins 0 and 1 are the bridge's serial port. */
export const pin = whole(2, 69);
export const spiMode = whole(0, 3);

export const band = z
  .tuple([frequency, frequency], 'expected two frequencies, such as [0.7 GHz, 1.1 GHz]')
  .refine(([low, high]) => low < high, 'the lower frequency comes first');

export const sParameter = z
  .templateLiteral(['S', z.number()], 'expected one such as S11 or S21')
  .refine((name) => /^S[1-4]{2}$/.test(name), 'expected one such as S11 or S21');

export function oneOrMore<Value>(item: z.ZodType<Value>): z.ZodType<Value[]> {
  return z.preprocess(
    (value): unknown => (Array.isArray(value) || value === undefined ? value : [value]),
    z.array(item).min(1).max(256),
  );
}

export interface Times {
  readonly timeout?: number;
  readonly startup?: number;
  readonly settle?: number;
}

export type InMs<Entry> = Entry & { timeoutMs?: number; startupMs?: number; settleMs?: number };

/** Adds an entry's times under names that carry their unit. */
export function inMs<Entry extends Times>(entry: Entry): InMs<Entry> {
  return { ...entry, timeoutMs: entry.timeout, startupMs: entry.startup, settleMs: entry.settle };
}
