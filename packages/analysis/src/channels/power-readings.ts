import { type Complex, type ComplexArray, cx } from '@beambench/kernel';
import { type ChannelEstimate, errorsOfFit } from './channel-errors.js';
import { refine } from './fit.js';

/**
 * Fits |leak + Σ gₙ·termₙ| to `amplitudes`, where the leak is what reaches the receiver round the array.
 * Each guess lists the gains roughly; the one that leads to the best fit wins.
 */
export function errorsOfPowerReadings(
  terms: readonly ComplexArray[],
  amplitudes: Float64Array,
  guesses: readonly (readonly Complex[])[],
): ChannelEstimate[] {
  const leak = cx.toArray(Array.from(amplitudes, () => cx.of(cx.abs(cx.at(terms[0], 0)))));
  const withoutLeak = [{ terms, readings: amplitudes }];
  const withLeak = [{ terms: [...terms, leak], readings: amplitudes }];
  // The leak comes in last: free from the start, it could stand in for the channels themselves.
  const [{ gains }] = guesses.map((guess) => refine(withoutLeak, guess)).sort((a, b) => a.cost - b.cost);
  return errorsOfFit(withLeak, refine(withLeak, [...gains, cx.of(0)]), { channels: terms.length });
}
