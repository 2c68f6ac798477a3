import type { ComplexArray } from '@beambench/kernel';
import type { Network } from '@beambench/rf';

/** With its points in order of frequency; the same object if they were. */
export function rising(network: Network): Network {
  const { frequenciesHz, s, z0ByPointOhm } = network;
  if (frequenciesHz.every((hz, i) => i === 0 || hz >= frequenciesHz[i - 1])) return network;
  const order = [...frequenciesHz.keys()].sort((a, b) => frequenciesHz[a] - frequenciesHz[b]);
  const sorted = (values: Float64Array): Float64Array => {
    const size = values.length / order.length;
    return values.map((_, i) => values[order[Math.floor(i / size)] * size + (i % size)]);
  };
  const both = ({ re, im }: ComplexArray): ComplexArray => ({ re: sorted(re), im: sorted(im) });
  return {
    ...network,
    frequenciesHz: sorted(frequenciesHz),
    s: both(s),
    ...(z0ByPointOhm && { z0ByPointOhm: both(z0ByPointOhm) }),
  };
}
