import { z } from 'zod';
import { formatFrequency } from '../../quantities.js';
import { frequency, number, whole } from '../fields.js';
import { connection, sParameter } from './connection.js';

/** Past these, the small analysers take a sweep without complaint and give nonsense. */
const RANGES: Partial<Record<string, { leastHz: number; mostHz: number; mostPoints: number }>> = {
  nanovna: { leastHz: 800, mostHz: 2.7e9, mostPoints: 10_001 },
  'nanovna-v2': { leastHz: 10e3, mostHz: 4.4e9, mostPoints: 1023 },
  litevna: { leastHz: 10e3, mostHz: 6.3e9, mostPoints: 65_534 },
};

const common = {
  ...connection,
  parameter: sParameter.default('S21'),
  correction: z.string().min(1).optional(),
};
const points = whole(2, 100_001);
const readTwice = z.boolean().optional();
const sweep = { start: frequency, stop: frequency, points: points.default(101) };

const entry = z.discriminatedUnion('driver', [
  z.strictObject({
    driver: z.enum(['keysight-ena', 'keysight-pna', 'rohde-schwarz', 'copper-mountain', 'librevna']),
    ...common,
    start: frequency.optional(),
    stop: frequency.optional(),
    points: points.optional(),
    ifBandwidth: frequency.optional(),
    powerDbm: number(z.number(), 'dBm').optional(),
    readTwice,
  }),
  z.strictObject({ driver: z.literal('nanovna'), ...common, ...sweep, readTwice }),
  z.strictObject({
    driver: z.enum(['nanovna-v2', 'litevna']),
    ...common,
    ...sweep,
    checkByte: z.boolean().optional(),
  }),
]);

function checkSweep(
  { driver, start, stop, points = 0 }: z.output<typeof entry>,
  context: z.RefinementCtx,
): void {
  const fault = (path: string[], message: string): void => {
    context.addIssue({ code: 'custom', path, message });
  };
  if (start === undefined || stop === undefined) {
    if (start !== stop) fault([], 'give both start and stop, or neither');
    return;
  }
  if (stop < start) fault(['stop'], 'it is below start');
  const range = RANGES[driver];
  if (!range) return;
  if (start < range.leastHz) fault(['start'], `a ${driver} begins at ${formatFrequency(range.leastHz)}`);
  if (stop > range.mostHz) fault(['stop'], `a ${driver} ends at ${formatFrequency(range.mostHz)}`);
  if (points > range.mostPoints) fault(['points'], `a ${driver} takes at most ${range.mostPoints}`);
}

export const vna = entry.superRefine(checkSweep).transform((written) => {
  const timeoutMs = written.timeout;
  switch (written.driver) {
    case 'nanovna':
    case 'nanovna-v2':
    case 'litevna': {
      const { timeout, start, stop, ...rest } = written;
      return { ...rest, timeoutMs, startHz: start, stopHz: stop };
    }
    default: {
      const { timeout, start, stop, ifBandwidth, ...rest } = written;
      return { ...rest, timeoutMs, startHz: start, stopHz: stop, ifBandwidthHz: ifBandwidth };
    }
  }
});
