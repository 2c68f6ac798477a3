import type { Prompt } from '../instrument.js';
import { wait } from '../wait.js';
import { type MotionSettings, reachOf, tidy } from './motion.js';
import type { Positioner } from './role.js';

/** A table that is turned by hand. The angle recorded is the one asked for. */
export function manualPositioner(prompt: Prompt, settings: MotionSettings = {}): Positioner {
  const { broadsideDeg = 0, settleMs = 0 } = settings;
  const checkReach = reachOf('the positioner (manual)', settings);
  let standsAtDeg: number | undefined;

  async function moveTo(thetaDeg: number, signal?: AbortSignal): Promise<number> {
    checkReach(thetaDeg);
    if (thetaDeg === standsAtDeg) return thetaDeg;
    standsAtDeg = undefined;
    await prompt(`Turn the table to ${tidy(thetaDeg + broadsideDeg)}°`, signal);
    await wait(settleMs, signal);
    return (standsAtDeg = thetaDeg);
  }

  const nothing = (): Promise<void> => Promise.resolve();
  return { identity: 'turned by hand', checkReach, moveTo, stop: nothing, release: nothing };
}
