import { z } from 'zod';
import { frequency, number, whole } from '../fields.js';
import { connection } from './connection.js';

export const vna = z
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
