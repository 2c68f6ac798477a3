import { highest, InputError, type Pattern } from '@beambench/kernel';
import { toCut } from './cut.js';
import { metricsOf } from './cut-metrics.js';

/** Limit lines, straight between corners in rising `x`. NaN is no limit, and a repeated `x` is a step. */
export interface LimitLines {
  readonly x: Float64Array;
  readonly upperDb: Float64Array;
  readonly lowerDb: Float64Array;
}

export interface MaskResult {
  /** The least distance inside a limit; negative if one is broken. */
  readonly marginDb: number;
  /** Where that is. */
  readonly x: number;
}

/**
 * Tests each sample, and each corner of the mask on the line between its neighbouring samples. `xs` must rise, and
 * reach within a step of the mask's ends: what was not measured cannot pass.
 */
export function checkMask(mask: LimitLines, xs: Float64Array, levelsDb: Float64Array): MaskResult {
  const last = xs.length - 1;
  const [from, to] = last > 0 ? [2 * xs[0] - xs[1], 2 * xs[last] - xs[last - 1]] : [xs[0], xs[0]];
  let worst = { marginDb: Infinity, x: NaN };
  for (const [limitsDb, sign] of [
    [mask.upperDb, 1],
    [mask.lowerDb, -1],
  ] as const) {
    let next = 0;
    for (let i = 1; i < mask.x.length; i++) {
      const [start, end] = [mask.x[i - 1], mask.x[i]];
      if (start === end || Number.isNaN(limitsDb[i - 1] + limitsDb[i])) continue;
      if (start < from || end > to)
        throw new InputError(
          `the mask has a limit from ${start} to ${end}, but the measurement runs from ${xs[0]} to ${xs[last]}`,
        );
      const test = (x: number, levelDb: number): void => {
        const marginDb = sign * (between(start, end, limitsDb[i - 1], limitsDb[i], x) - levelDb);
        if (marginDb < worst.marginDb) worst = { marginDb, x };
      };
      const testCorner = (x: number): void => {
        test(x, between(xs[next - 1], xs[next], levelsDb[next - 1], levelsDb[next], x));
      };
      while (xs[next] < start) next++;
      testCorner(start);
      for (; xs[next] < end; next++) test(xs[next], levelsDb[next]);
      if (xs[next] === end) test(end, levelsDb[next]);
      else testCorner(end);
    }
  }
  if (worst.marginDb === Infinity)
    throw new InputError('the mask sets no limit where there is a measurement');
  return worst;
}

/** A cut's samples in the turn that a mask is drawn in, and in dB from their peak unless `isAbsolute`. */
export function cutUnderMask(
  pattern: Pattern,
  { x }: LimitLines,
  isAbsolute = false,
): { x: Float64Array; levelsDb: Float64Array } {
  const cut = toCut(pattern, 'the measured pattern');
  const referenceDb = isAbsolute ? 0 : Math.max(metricsOf(cut).peakDb, highest(cut.levelsDb));
  const middle = (values: Float64Array): number => (values[0] + values[values.length - 1]) / 2;
  const nearest = Math.round((middle(x) - middle(cut.anglesDeg)) / 360);
  const points = (cut.isCircle ? [nearest - 1, nearest, nearest + 1] : [nearest])
    .flatMap((turn) => Array.from(cut.anglesDeg, (angle, i) => [angle + 360 * turn, cut.levelsDb[i]]))
    .filter(([angle]) => !cut.isCircle || Math.abs(angle - middle(x)) <= 180 + 2 * cut.stepDeg);
  return {
    x: Float64Array.from(points, ([angle]) => angle),
    levelsDb: Float64Array.from(points, ([, level]) => level - referenceDb),
  };
}

/** NaN if either end is missing. */
function between(x0: number, x1: number, y0: number, y1: number, x: number): number {
  return y0 + ((y1 - y0) * (x - x0)) / (x1 - x0);
}
