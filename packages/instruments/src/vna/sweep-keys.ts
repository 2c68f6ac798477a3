import { formatFrequency, frequency, whole } from '@beambench/quantities';
import { z } from 'zod';
import { connection, sParameter } from '../keys/connection.js';

export const common = {
  ...connection,
  parameter: sParameter.default('S21'),
  correction: z.string().min(1).optional(),
};
export const points = whole(2, 100_001);
export const readTwice = z.boolean().optional();
export const sweep = { start: frequency, stop: frequency, points: points.default(101) };

type Sweep = Partial<z.output<z.ZodObject<typeof sweep>>> & { driver: string; timeout?: number };

/** Past these, a small analyser takes a sweep without complaint and gives nonsense. */
interface Range {
  readonly leastHz: number;
  readonly mostHz: number;
  readonly mostPoints: number;
}

/** Checks an entry's sweep, and gives its keys their units. */
export function inHz<Written extends Sweep>(
  { timeout, start, stop, ...rest }: Written,
  context: z.RefinementCtx,
  range?: Range,
): Omit<Written, 'timeout' | 'start' | 'stop'> & {
  timeoutMs: number | undefined;
  startHz: Written['start'];
  stopHz: Written['stop'];
} {
  checkSweep({ ...rest, start, stop }, context, range);
  return { ...rest, timeoutMs: timeout, startHz: start, stopHz: stop };
}

function checkSweep(
  { driver, start, stop, points = 0 }: Sweep,
  context: z.RefinementCtx,
  range?: Range,
): void {
  const fault = (path: string[], message: string): void => {
    context.addIssue({ code: 'custom', path, message });
  };
  if (start === undefined || stop === undefined) {
    if (start !== stop) fault([], 'give both start and stop, or neither');
    return;
  }
  if (stop < start) fault(['stop'], 'it is below start');
  if (!range) return;
  if (start < range.leastHz) fault(['start'], `a ${driver} begins at ${formatFrequency(range.leastHz)}`);
  if (stop > range.mostHz) fault(['stop'], `a ${driver} ends at ${formatFrequency(range.mostHz)}`);
  if (points > range.mostPoints) fault(['points'], `a ${driver} takes at most ${range.mostPoints}`);
}
