import { stringify } from 'yaml';
import { z } from 'zod';
import { parseAngleDeg } from '../quantities.js';
import type { Source } from '../text.js';
import { readDocument } from './document.js';
import { angle, duration, frequency, number, quantity, version, whole } from './fields.js';

const VERSION = 1;
const LINE_ENDS = { LF: '\n', CR: '\r', CRLF: '\r\n' } as const;

const connection = {
  address: z.string().regex(/^(tcp|serial):\/\/./i, 'expected tcp://HOST:PORT or serial://PORT?baud=9600'),
  timeout: duration.refine((ms) => ms > 0, 'expected more than 0').optional(),
};

const command = z.string('expected text; put it in quotes').regex(/^[\t -~]+$/, 'expected one line of ASCII');

const textBoard = z
  .strictObject({
    driver: z.literal('text-board'),
    ...connection,
    channels: whole(1, 4096),
    firstChannel: whole(0, 65535).optional(),
    phase: z
      .strictObject({
        command,
        bits: whole(1, 16),
        stepDeg: quantity(parseAngleDeg, z.number().min(-180).max(180))
          .refine((step) => step !== 0, 'expected a step other than 0')
          .optional(),
      })
      .transform(({ stepDeg, ...phase }) => ({ ...phase, stepDeg: stepDeg ?? 360 / 2 ** phase.bits })),
    attenuation: z
      .strictObject({ command, bits: whole(1, 16), stepDb: number(z.number().positive(), 'dB') })
      .optional(),
    latch: command.optional(),
    identify: command.optional(),
    reply: z.union(
      [command, z.number().transform(String), z.null()],
      'expected the text of the reply, or null',
    ),
    echo: z.boolean().optional(),
    lineEnd: z.enum(['LF', 'CR', 'CRLF']).default('LF'),
    startup: duration.optional(),
    settle: duration.optional(),
  })
  .transform(({ timeout, lineEnd, startup, settle, ...rest }) => ({
    ...rest,
    timeoutMs: timeout,
    lineEnd: LINE_ENDS[lineEnd],
    startupMs: startup,
    settleMs: settle,
  }));

const vna = z
  .strictObject({
    driver: z.literal('keysight-ena'),
    ...connection,
    start: frequency.optional(),
    stop: frequency.optional(),
    points: whole(2, 100_001).optional(),
    ifBandwidth: frequency.optional(),
    powerDbm: number(z.number(), 'dBm').optional(),
    parameter: z
      .templateLiteral(['S', z.number()], 'expected one such as S21')
      .refine((name) => /^S[1-4]{2}$/.test(name), 'expected one such as S21')
      .default('S21'),
  })
  .refine(
    ({ start, stop }) => (start === undefined) === (stop === undefined),
    'give both start and stop, or neither',
  )
  .refine(({ start = 0, stop = 0 }) => start <= stop || stop === 0, {
    path: ['stop'],
    error: 'it is below start',
  })
  .transform(({ timeout, start, stop, ifBandwidth, ...rest }) => ({
    ...rest,
    timeoutMs: timeout,
    startHz: start,
    stopHz: stop,
    ifBandwidthHz: ifBandwidth,
  }));

const positioner = z
  .strictObject({
    driver: z.literal('rotctld'),
    ...connection,
    broadsideDeg: angle.optional(),
    minDeg: angle.optional(),
    maxDeg: angle.optional(),
    toleranceDeg: quantity(parseAngleDeg, z.number().min(0.01).max(10)).optional(),
    poll: duration.optional(),
    settle: duration.optional(),
    stall: duration.optional(),
  })
  .refine(({ minDeg = -Infinity, maxDeg = Infinity }) => minDeg < maxDeg, {
    path: ['maxDeg'],
    error: 'it must be above minDeg',
  })
  .transform(({ timeout, poll, settle, stall, ...rest }) => ({
    ...rest,
    timeoutMs: timeout,
    pollMs: poll,
    settleMs: settle,
    stallMs: stall,
  }));

const benchFile = z.strictObject({
  version: version(VERSION),
  beamformer: textBoard.optional(),
  vna: vna.optional(),
  positioner: positioner.optional(),
});

/** A BENCH file with its quantities in fixed units. It names only the roles that a job needs. */
export interface Bench extends z.output<typeof benchFile> {
  /** Its name, for messages. */
  readonly source: string;
  /** Its contents as they were written. */
  readonly written: unknown;
}

export function readBench(source: Source): Bench {
  const { value, written } = readDocument(source, benchFile);
  return { ...value, source: source.name, written };
}

/** From plain data in the file's own form. */
export function writeBench(contents: object): string {
  return stringify(contents, { lineWidth: 0 });
}
