// Gaussian-process regression (Rasmussen and Williams 2006, algorithm 2.1).
import { sum } from '@beambench/kernel';
import { choleskyOf, solveForward, solveWith } from './cholesky.js';

export interface Observation<Point> {
  readonly point: Point;
  readonly value: number;
  readonly sigma: number;
}

export interface Posterior<Point> {
  readonly mean: (point: Point) => number;
  readonly sigma: (point: Point) => number;
  /** For each observation, what all the others predict for it (eq. 5.12). */
  readonly leftOut: () => { mean: number; sigma: number }[];
  /** The logarithm of the observations' probability, but for a constant. */
  readonly evidence: number;
}

/** Of a process with a mean of zero. */
export function posterior<Point>(
  covariance: (a: Point, b: Point) => number,
  seen: readonly Observation<Point>[],
): Posterior<Point> {
  if (seen.length === 0)
    return { mean: () => 0, sigma: (p) => Math.sqrt(covariance(p, p)), leftOut: () => [], evidence: 0 };
  const lower = choleskyOf(
    seen.map((a, i) =>
      seen.slice(0, i + 1).map((b, j) => covariance(a.point, b.point) + (i === j ? a.sigma ** 2 : 0)),
    ),
  );
  if (!lower) throw new Error('the covariance is not positive definite');
  const weights = solveWith(
    lower,
    seen.map(({ value }) => value),
  );

  return {
    mean: (point) => seen.reduce((total, one, i) => total + weights[i] * covariance(point, one.point), 0),
    sigma: (point) => {
      const solved = solveForward(
        lower,
        seen.map((one) => covariance(point, one.point)),
      );
      return Math.sqrt(
        Math.max(
          0,
          solved.reduce((rest, value) => rest - value ** 2, covariance(point, point)),
        ),
      );
    },
    leftOut: () =>
      seen.map(({ value }, i) => {
        const precision = solveWith(
          lower,
          seen.map((_, j) => Number(i === j)),
        )[i];
        return { mean: value - weights[i] / precision, sigma: precision ** -0.5 };
      }),
    evidence: -sum(seen.map(({ value }, i) => (value * weights[i]) / 2 + Math.log(lower[i][i]))),
  };
}
