import type { Context, Outcome } from '../engine/job.js';
import type { Remarks } from '../engine/perform.js';

export type Interruptible = Pick<Remarks, 'interrupted'>;

/** Marks a result that Ctrl-C cut short. */
export function bestSoFar<Result extends object>(
  result: Result,
  { signal }: Context,
  wasStopped: boolean = signal.aborted,
): Outcome<Result & Interruptible> {
  return { result: wasStopped ? { ...result, interrupted: true } : result };
}
