import { type Complex, cx, dbToAmplitude, radians } from '@beambench/kernel';

/** Real and imaginary, magnitude and angle, or dB and angle. Angles are in degrees. */
export type PairFormat = 'RI' | 'MA' | 'DB';

export function fromPair(format: PairFormat, first: number, second: number): Complex {
  if (format === 'RI') return cx.of(first, second);
  return cx.polar(format === 'DB' ? dbToAmplitude(first) : first, radians(second));
}
