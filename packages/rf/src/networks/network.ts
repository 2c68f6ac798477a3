import type { ComplexArray } from '@beambench/kernel';

/** S-parameters over frequency, simulated, measured or imported. */
export interface Network {
  readonly ports: number;
  /** Never falling. A segmented sweep may repeat one. */
  readonly frequenciesHz: Float64Array;
  /** By frequency, then row, then column: Sᵢⱼ at point f is at (f·ports + i − 1)·ports + j − 1. */
  readonly s: ComplexArray;
  /** Each port's reference impedance; with `z0ByPointOhm`, its real part at the first point. */
  readonly z0Ohm: readonly number[];
  /** By frequency, then port, where a solver's references are complex or vary. See `renormalise`. */
  readonly z0ByPointOhm?: ComplexArray;
  /** What rows and columns stand for in mixed-mode data, such as `D1,2`, `C1,2` and `S3`. */
  readonly modes?: readonly string[];
  /** The source gave no phase, so `s` holds magnitudes. */
  readonly isMagnitudeOnly?: boolean;
  readonly noise?: readonly NoisePoint[];
}

/** A two-port's noise parameters at one frequency. */
export interface NoisePoint {
  readonly frequencyHz: number;
  readonly minimumFigureDb: number;
  /** The source reflection that gives the minimum. */
  readonly optimumMagnitude: number;
  readonly optimumDeg: number;
  readonly resistanceOhm: number;
}

/** One device at each value of a setting. */
export interface NetworkSweep {
  /** `voltage` (in V), `capacitance` (in pF), `angle` (in degrees), or a name whose unit is not known. */
  readonly variable: string;
  /** In rising order of value. `name` is the step's file, for messages. */
  readonly steps: readonly { readonly value: number; readonly name: string; readonly network: Network }[];
}

/** Instruments fill a term that they did not measure with zeros, or with −200 dB. */
const PLACEHOLDER = 1.001e-10;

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

/** One entry of the S-matrix. */
export interface Term {
  /** Such as `S21`, or `S10,2` past nine ports. */
  readonly name: string;
  readonly toPort: number;
  readonly fromPort: number;
}

/** Row by row, the terms that hold data and not a placeholder. */
export function measuredTerms({ ports, s }: Network): Term[] {
  const size = ports * ports;
  const holdsData = (term: number): boolean => {
    for (let i = term; i < s.re.length; i += size)
      if (Math.hypot(s.re[i], s.im[i]) > PLACEHOLDER) return true;
    return false;
  };
  return Array.from({ length: size }, (_, term) => term)
    .filter(holdsData)
    .map((term) => {
      const [toPort, fromPort] = [Math.floor(term / ports) + 1, (term % ports) + 1];
      return { name: `S${toPort}${ports > 9 ? ',' : ''}${fromPort}`, toPort, fromPort };
    });
}
