import type { VnaCalibration } from './role.js';
import type { LinearSweep } from './stimulus.js';

/** Covers an analyser's rounding of the frequencies that it prints. */
const SAME_FREQUENCY = 1e-9;

export const UNKNOWN: VnaCalibration = { state: 'unknown' };

export function showSpan({ startHz, stopHz }: Pick<LinearSweep, 'startHz' | 'stopHz'>): string {
  return `${startHz / 1e6} MHz to ${stopHz / 1e6} MHz`;
}

/** For a calibration that is on. No analyser here tells its range, so the sweep that it was found with stands for that. */
export function calibrationOver(found: LinearSweep, swept: LinearSweep): VnaCalibration {
  const [below, above] = [1 - swept.startHz / found.startHz, swept.stopHz / found.stopHz - 1];
  const detail = `taken to be made over the sweep that the analyser was found with, ${showSpan(found)}`;
  if (Math.max(below, above) > SAME_FREQUENCY) return { state: 'extrapolated', detail };
  const isSame = Math.min(below, above) > -SAME_FREQUENCY && swept.points === found.points;
  return { state: isSame ? 'on' : 'interpolated', detail };
}
