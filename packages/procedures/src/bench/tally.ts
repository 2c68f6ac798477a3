import { InputError } from '@beambench/kernel';
import type { Instruments, Role } from './roles.js';

type Count = <Result>(call: Promise<Result>) => Promise<Result>;

/** Preparing a sweep is not among them, since `release` undoes it. */
const SETTING_CALLS: {
  [R in Role]: (instrument: Instruments[R], count: Count) => Partial<Instruments[R]>;
} = {
  beamformer: (beamformer, count) => ({ apply: (...args) => count(beamformer.apply(...args)) }),
  bias: (bias, count) => ({ setVolts: (...args) => count(bias.setVolts(...args)) }),
  vna: (vna, count) => ({ sweep: (...args) => count(vna.sweep(...args)) }),
  positioner: (positioner, count) => ({ moveTo: (...args) => count(positioner.moveTo(...args)) }),
};

export interface SettingsTally {
  /** The same instrument, with its calls counted. */
  readonly counting: <R extends Role>(role: R, instrument: Instruments[R]) => Instruments[R];
  /** Whether any beam, voltage, sweep or move has begun. One that was refused has not. */
  readonly hasSet: () => boolean;
}

export function settingsTally(): SettingsTally {
  let begun = 0;
  const count: Count = (call) => {
    begun++;
    return call.catch((error: unknown) => {
      if (error instanceof InputError) begun--;
      throw error;
    });
  };
  return {
    counting: (role, instrument) => ({ ...instrument, ...SETTING_CALLS[role](instrument, count) }),
    hasSet: () => begun > 0,
  };
}
