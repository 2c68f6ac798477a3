// An ARRAY file in the place of a simulated pattern.
import { readArray } from '@beambench/formats';
import {
  type ArrayDesign,
  type Beam,
  degrees,
  InputError,
  type Pattern,
  simulateGrid,
  steps,
} from '@beambench/kernel';
import { readSource } from '../../files.js';

export interface Model {
  readonly kind: 'array';
  readonly path: string;
  readonly design: ArrayDesign;
  readonly scanDeg: number;
}

export async function readModel(path: string, { scan }: { readonly scan?: number }): Promise<Model> {
  if (scan === undefined)
    throw new InputError(`${path} is an ARRAY file, so say with --scan where it was steered`);
  return { kind: 'array', path, design: readArray(await readSource(path)), scanDeg: scan };
}

/** In front of the array, with about four samples to a lobe. */
export function simulateHemisphere(beam: Beam): Pattern {
  const lobeDeg = degrees(1 / beam.array.apertureWavelengths);
  const stepDeg = [2, 1, 0.5].find((step) => step <= lobeDeg / 4) ?? 0.25;
  return simulateGrid(beam, steps(0, 90, stepDeg), steps(0, 360 - stepDeg, stepDeg));
}
