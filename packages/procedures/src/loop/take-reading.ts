import { setTimeout } from 'node:timers/promises';
import type { BiasSource } from '@beambench/instruments';
import type { Instruments } from '../bench/roles.js';
import type { Reading, State, Survey } from './plan.js';

export type Connected = Pick<Instruments, 'vna'> & Partial<Instruments>;

export interface Reader {
  readonly read: (state: State) => Promise<Reading>;
  /** Sets a state that is to stay on after the job. */
  readonly leave: (state: State) => Promise<void>;
}

/** Where each bias channel rests while the survey does not set it. One that was found outside its limits is not kept. */
export function restingVolts({ channels, found, safeVolts }: BiasSource, keepsOthers = false): number[] {
  return channels.map(({ minVolts, maxVolts }, i) => {
    const volts = found[i];
    return keepsOthers && typeof volts === 'number' && volts >= minVolts && volts <= maxVolts
      ? volts
      : safeVolts[i];
  });
}

/** It sets a beam or an angle only when that changes. The VNA must be prepared. */
export function readerOf(
  instruments: Connected,
  survey: Pick<Survey<unknown>, 'bias'>,
  resting: readonly number[],
  signal?: AbortSignal,
): Reader {
  const { beamformer, bias, positioner, vna } = instruments;
  const places =
    survey.bias?.names.map((name) => bias?.channels.findIndex((one) => one.name === name) ?? -1) ?? [];
  let [codesNow, targetDeg, thetaDeg]: [string?, number?, number?] = [];

  /** An instrument that restarted meanwhile has lost what it was set to. */
  async function confirm(): Promise<void> {
    for (const instrument of Object.values(instruments)) await instrument.confirm?.();
  }

  /** Resolves once all has settled. */
  async function set(state: State): Promise<Omit<Reading, 'traces'>> {
    signal?.throwIfAborted();
    let { volts } = state;
    if (state.codes && JSON.stringify(state.codes) !== codesNow) {
      await beamformer?.apply(state.codes, signal);
      codesNow = JSON.stringify(state.codes);
    }
    if (bias && volts) {
      const wanted = resting.map((rest, i) => state.volts?.[places.indexOf(i)] ?? rest);
      const all = await bias.setVolts(wanted, signal);
      volts = places.map((i) => all[i]);
    }
    if (state.thetaDeg !== undefined && state.thetaDeg !== targetDeg) {
      thetaDeg = (await positioner?.moveTo(state.thetaDeg, signal)) ?? state.thetaDeg;
      targetDeg = state.thetaDeg;
    }
    return { state: volts ? { ...state, volts } : state, thetaDeg };
  }

  return {
    read: async (state) => {
      if (state.unloggedAfterMs) await setTimeout(state.unloggedAfterMs, undefined, { signal });
      const setting = await set(state);
      const traces = await vna.sweep(signal);
      await confirm();
      return { ...setting, traces };
    },
    leave: async (state) => {
      await set(state);
      await confirm();
      bias?.hold();
      beamformer?.hold?.();
    },
  };
}
