import { type ArrayDesign, buildArray, steerBeam } from '@beambench/kernel';

export const THESIS_ORDER = [3, 2, 2, 3, 2, 2, 2, 2, 3, 3, 3, 3];

export function grouped(order: readonly number[], changes: Partial<ArrayDesign> = {}): ArrayDesign {
  return {
    frequencyHz: 7.9e9,
    spacingWavelengths: 0.5,
    element: { kind: 'cos', exponent: 1 },
    taper: { kind: 'raised-cosine', edge: 0.25 },
    feed: { kind: 'grouped', order, excitation: 'uniform-current' },
    ...changes,
  };
}

/** Isotropic elements with a shifter each and no taper: the array of the textbooks' closed forms. */
export function uniformLine(elements: number, changes: Partial<ArrayDesign> = {}) {
  const plain = { element: { kind: 'isotropic' }, taper: { kind: 'raised-cosine', edge: 1 } } as const;
  return grouped(Array(elements).fill(1), { ...plain, ...changes });
}

export function beamOf(design: ArrayDesign, scanDeg: number, frequencyHz?: number) {
  return steerBeam(buildArray(design, frequencyHz), { scanDeg });
}
