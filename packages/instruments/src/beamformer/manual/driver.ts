import type { Prompt } from '../../instrument.js';
import type { Bank } from '../banks.js';
import { driverOfParts } from '../of-parts.js';
import type { Entry } from './keys.js';

/** A person who swaps delay lines. They are asked only when the phases change. */
export function manualBank(prompt: Prompt, stepDeg: number): Bank {
  let fitted: string | undefined;

  async function set(codes: readonly number[], signal?: AbortSignal): Promise<void> {
    const lines = codes.map((code, i) => {
      const phaseDeg = (((code * stepDeg) % 360) + 360) % 360;
      return `  channel ${i + 1}: ${phaseDeg.toFixed(1)}°, which is a delay of ${((360 - phaseDeg) % 360).toFixed(1)}°`;
    });
    const message = ['fit the lines that give these phases:', ...lines].join('\n');
    if (message === fitted) return;
    fitted = undefined;
    await prompt(message, signal);
    fitted = message;
  }
  return { identity: 'delay lines, fitted by hand', set };
}

export const driver = driverOfParts<Entry>({
  connect: ({ phase }, { prompt }) => manualBank(prompt, phase.stepDeg),
  describe: ({ phase }) => ({ states: phase }),
});
