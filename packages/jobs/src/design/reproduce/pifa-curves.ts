// The PIFA with a series capacitor, against the capacitor's position (Avser 2015, Fig. 2.3).
import { SPEED_OF_LIGHT_M_PER_S, steps } from '@beambench/kernel';
import type { Figure } from '@beambench/plots';
import { type Pifa, pifaTuning, type PifaTuning } from '@beambench/rf';
import type { Plots } from '../../report/blocks.js';

/** 0.43 λ at 1 GHz, as in the thesis's Fig. 2.3. */
export const THESIS_PIFA_MM = (0.43 * SPEED_OF_LIGHT_M_PER_S) / 1e6;

type Line = Pick<Pifa, 'z0Ohm' | 'permittivity'>;

export function cutAt(line: Line, lengthMm: number, position: number): Pifa {
  return { ...line, outerMm: position * lengthMm, innerMm: (1 - position) * lengthMm };
}

export const POSITIONS = [...steps(0.3, 0.95, 0.01)];

export interface Curve {
  readonly z0Ohm: number;
  readonly tunings: readonly PifaTuning[];
}

/** Against the capacitor's position, for this line and for half and one and a half times its impedance. */
export function curvesOf(line: Line, lengthMm: number, capacitancePf: readonly [number, number]): Curve[] {
  return [0.5, 1, 1.5].map((scale) => {
    const z0Ohm = scale * line.z0Ohm;
    const tunings = POSITIONS.map((position) =>
      pifaTuning(cutAt({ ...line, z0Ohm }, lengthMm, position), capacitancePf),
    );
    return { z0Ohm, tunings };
  });
}

export function figuresOf(plots: Plots, curves: readonly Curve[]): Figure[] {
  const figure = (title: string, yLabel: string, value: (tuning: PifaTuning) => number): Figure =>
    plots.lineFigure(
      curves.map(({ z0Ohm, tunings }) => ({ name: `${z0Ohm} Ω`, x: POSITIONS, y: tunings.map(value) })),
      { title, xLabel: 'Position of the capacitor, L1/L', yLabel },
    );
  return [
    figure('Tuning range', 'Range (%)', ({ range }) => 100 * range),
    figure('Centre frequency', 'Frequency (MHz)', ({ centreHz }) => centreHz / 1e6),
  ];
}
