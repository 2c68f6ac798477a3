import { type ComplexArray, cx } from '@beambench/kernel';
import type { Figure } from '../figure.js';
import { circle, type Point, roundFigure, traced } from './round-frame.js';

export interface SmithTrace {
  readonly name: string;
  readonly reflection: ComplexArray;
  /** Default `line`, or `marks` for a single point. */
  readonly style?: 'line' | 'marks' | 'line-and-marks';
}

/** Of resistance and of reactance, over the reference impedance. */
const GRID = [0.2, 0.5, 1, 2, 5];

/** Γ = (z − 1)/(z + 1). */
function place(resistance: number, reactance: number, scale = 1): Point {
  const { re, im } = cx.div(cx.of(resistance - 1, reactance), cx.of(resistance + 1, reactance));
  return [scale * re, scale * im];
}

/** Reflection coefficients on an impedance chart. */
export function smithFigure(traces: readonly SmithTrace[], { title }: { readonly title: string }): Figure {
  const reactances = GRID.flatMap((x) => [x, -x]);
  const curves = traces.map(({ name, reflection: { re, im }, style = re.length > 1 ? 'line' : 'marks' }) => ({
    name,
    points: Array.from(re, (x, i): Point => [x, im[i]]),
    hasLine: style !== 'marks',
    hasMarks: style !== 'line',
  }));
  return roundFigure(title, curves, {
    lines: [
      ...GRID.map((r) => circle(1 / (1 + r), r / (1 + r))),
      ...[0, ...reactances].map((x) => traced(60, (t) => place(Math.tan((t * Math.PI) / 2), x))),
    ],
    labels: [
      ...GRID.map((r) => ({ at: [place(r, 0)[0], 0.04] as const, text: `${r}` })),
      ...reactances.map((x) => ({ at: place(0, x, 1.08), text: `${x < 0 ? '−' : '+'}j${Math.abs(x)}` })),
    ],
  });
}
