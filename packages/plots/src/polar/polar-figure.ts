import { highest, radians, steps } from '@beambench/kernel';
import type { Trace } from '../cut-figure.js';
import type { Figure } from '../figure.js';
import { circle, type Point, roundFigure } from './round-frame.js';

const RING_DB = 10;

export interface PolarFigureOptions {
  readonly title: string;
  /** Of the rings' labels. Default "dB". */
  readonly unit?: string;
  /** From the rim to the centre. Default 40 dB. */
  readonly rangeDb?: number;
}

function place(angleDeg: number, radius: number): Point {
  return [radius * Math.sin(radians(angleDeg)), radius * Math.cos(radians(angleDeg))];
}

/** The indices to join: back to the first, if that is about one more step. */
function closed(anglesDeg: ArrayLike<number>): number[] {
  const indices = Array.from(anglesDeg, (_, i) => i);
  const spanDeg = Math.abs(anglesDeg[indices.length - 1] - anglesDeg[0]);
  return indices.length > 3 && 360 - spanDeg <= (1.5 * spanDeg) / (indices.length - 1)
    ? [...indices, 0]
    : indices;
}

/** Level against angle, with 0° at the top and angles rising clockwise. */
export function polarFigure(
  traces: readonly Trace[],
  { title, unit = 'dB', rangeDb = 40 }: PolarFigureOptions,
): Figure {
  const rimDb = 5 * Math.ceil(highest(traces.map(({ levelsDb }) => highest(levelsDb))) / 5 - 0.01) + 0;
  const radiusOf = (levelDb: number): number => Math.max(0, 1 + (levelDb - rimDb) / rangeDb);
  const ringsDb = Array.from(steps(0, rangeDb - 1, RING_DB), (downDb) => rimDb - downDb);
  const spokesDeg = [...steps(-150, 180, 30)];
  const curves = traces.map(({ name, anglesDeg, levelsDb, isSampled = false }) => ({
    name,
    points: closed(anglesDeg).map((i) => place(anglesDeg[i], radiusOf(levelsDb[i]))),
    hasLine: true,
    hasMarks: isSampled && anglesDeg.length <= 120,
  }));
  return roundFigure(title, curves, {
    lines: [
      ...ringsDb.map((levelDb) => circle(radiusOf(levelDb))),
      ...spokesDeg.map((angle) => [place(angle, 0), place(angle, 1)]),
    ],
    labels: [
      ...spokesDeg.map((angle) => ({ at: place(angle, 1.09), text: `${angle}°` })),
      ...ringsDb.map((levelDb) => ({ at: place(165, radiusOf(levelDb) - 0.04), text: `${levelDb} ${unit}` })),
    ],
  });
}
