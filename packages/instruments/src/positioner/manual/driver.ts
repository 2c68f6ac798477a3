import type { Driver } from '../../drivers/driver.js';
import type { Prompt } from '../../instrument.js';
import { wait } from '../../wait.js';
import type { MotionSettings } from '../motion.js';
import type { Positioner } from '../role.js';
import { travelOf } from '../travel.js';
import type { Entry } from './keys.js';

/** A table that is turned by hand. The angle recorded is the one asked for. */
export function manualPositioner(prompt: Prompt, settings: MotionSettings = {}): Positioner {
  const { checkReach, route } = travelOf('the positioner (manual)', settings);
  let standsAtDeg = NaN;

  async function moveTo(thetaDeg: number, signal?: AbortSignal): Promise<number> {
    checkReach(thetaDeg);
    const stopsDeg = route(thetaDeg, standsAtDeg);
    const targetDeg = stopsDeg[stopsDeg.length - 1];
    if (targetDeg === standsAtDeg) return thetaDeg;
    standsAtDeg = NaN;
    await prompt(`Turn the table to ${stopsDeg.join('°, and then to ')}°`, signal);
    await wait(settings.settleMs ?? 0, signal);
    standsAtDeg = targetDeg;
    return thetaDeg;
  }

  const nothing = (): Promise<void> => Promise.resolve();
  return { identity: 'turned by hand', checkReach, moveTo, stop: nothing, release: nothing };
}

export const driver: Driver<Entry, Positioner> = {
  connect: (entry, { prompt }) => Promise.resolve(manualPositioner(prompt, entry)),
};
