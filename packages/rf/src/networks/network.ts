import type { ComplexArray } from '@beambench/kernel';

/** S-parameters over frequency, simulated, measured or imported. */
export interface Network {
  readonly ports: number;
  readonly frequenciesHz: Float64Array;
  /** By frequency, then row, then column: Sᵢⱼ at point f is at (f·ports + i − 1)·ports + j − 1. */
  readonly s: ComplexArray;
  /** Each port's reference impedance. */
  readonly z0Ohm: readonly number[];
}

/** One parameter over frequency. Ports count from 1, as in its name. */
export function traceOf(
  { ports, frequenciesHz, s }: Network,
  toPort: number,
  fromPort: number,
): ComplexArray {
  const at = (point: number): number => (point * ports + toPort - 1) * ports + fromPort - 1;
  return {
    re: frequenciesHz.map((_, point) => s.re[at(point)]),
    im: frequenciesHz.map((_, point) => s.im[at(point)]),
  };
}
