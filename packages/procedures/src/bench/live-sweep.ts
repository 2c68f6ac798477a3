import { setTimeout } from 'node:timers/promises';
import type { SParameter } from '@beambench/instruments';
import { createLog } from '../log.js';
import { withInstruments } from './connect.js';
import type { AccessedBench } from './connector.js';

const LEAST_PERIOD_MS = 100;

/** Connects the VNA alone, and sweeps for the bench's watcher to see. Resolves once `signal` has stopped it. */
export async function sweepUntilStopped(
  bench: AccessedBench,
  parameter: SParameter,
  signal: AbortSignal,
): Promise<void> {
  await withInstruments(bench, ['vna'], createLog(false), async ({ vna }) => {
    await vna.prepare([parameter]);
    try {
      while (!signal.aborted) await Promise.all([vna.sweep(signal), setTimeout(LEAST_PERIOD_MS)]);
    } catch (error) {
      if (error !== signal.reason) throw error;
    }
  });
}
