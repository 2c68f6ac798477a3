import { isDeepStrictEqual } from 'node:util';
import type { ComplexArray } from '@beambench/kernel';
import { InstrumentError } from '../errors.js';
import { showsNoise } from './noise.js';
import type { Vna } from './role.js';

const MOST_RETRIES = 2;

export interface FreshOptions {
  /** Begins every message. */
  readonly name: string;
  readonly warn?: (message: string) => void;
  /** It is known to be a stand-in, so it may well have no noise: no sweep is spent finding out, and no one is warned. */
  readonly isStandIn?: boolean;
}

/**
 * The same analyser, giving no sweep twice. Noise never repeats, so a noisy trace that equals the last bit for bit is
 * stale. An analyser is noisy if its trace shows it, or if two sweeps in a row, with nothing changed, have differed.
 */
export function freshVna(vna: Vna, { name, warn, isStandIn = false }: FreshOptions): Vna {
  let last: ComplexArray[] | undefined;
  let isNoisy: boolean | undefined;
  let owesWarning = !isStandIn;

  async function otherThan(suspect: ComplexArray[], signal?: AbortSignal): Promise<ComplexArray[]> {
    for (let retry = 0; retry < MOST_RETRIES; retry++) {
      const traces = await vna.sweep(signal);
      if (isDeepStrictEqual(traces, suspect)) continue;
      isNoisy = true;
      return traces;
    }
    if (isNoisy ?? suspect.some(showsNoise)) {
      throw new InstrumentError(
        name,
        'keeps sending the same noisy trace, bit for bit, so it is not sweeping. ' +
          'Check its trigger, and that its trace is not held or paused.',
      );
    }
    isNoisy = false;
    return suspect;
  }

  async function sweep(signal?: AbortSignal): Promise<ComplexArray[]> {
    let traces = await vna.sweep(signal);
    if (!last && traces.some(showsNoise)) isNoisy = true;
    const isRepeat = isDeepStrictEqual(traces, last);
    const isSuspect = last ? isRepeat : !isNoisy && !isStandIn;
    if (isSuspect && isNoisy !== false) traces = await otherThan(traces, signal);
    if (isRepeat && !isNoisy && owesWarning) {
      warn?.(`${name} repeats its trace bit for bit; unless it is a simulation, it is not sweeping`);
      owesWarning = false;
    }
    last = traces.map(({ re, im }) => ({ re: re.slice(), im: im.slice() }));
    return traces;
  }

  return { ...vna, sweep };
}
