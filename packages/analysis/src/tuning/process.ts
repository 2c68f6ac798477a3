// Gaussian-process regression (Rasmussen and Williams 2006, algorithm 2.1).
import { sum } from '@beambench/kernel';
import { CholeskyDecomposition, Matrix } from 'ml-matrix';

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
  const matrix = new Matrix(seen.length, seen.length);
  seen.forEach((a, i) => {
    for (let j = 0; j <= i; j++) {
      const value = covariance(a.point, seen[j].point) + (i === j ? a.sigma ** 2 : 0);
      matrix.set(i, j, value).set(j, i, value);
    }
  });
  const cholesky = new CholeskyDecomposition(matrix);
  const lower = cholesky.lowerTriangularMatrix.to2DArray();
  const weights = cholesky.solve(Matrix.columnVector(seen.map(({ value }) => value))).to1DArray();

  function sigma(point: Point): number {
    const solved: number[] = [];
    let variance = covariance(point, point);
    seen.forEach((one, i) => {
      let rest = covariance(point, one.point);
      for (let j = 0; j < i; j++) rest -= lower[i][j] * solved[j];
      solved.push(rest / lower[i][i]);
      variance -= solved[i] ** 2;
    });
    return Math.sqrt(Math.max(0, variance));
  }
  return {
    mean: (point) => seen.reduce((total, one, i) => total + weights[i] * covariance(point, one.point), 0),
    sigma,
    leftOut: () =>
      cholesky
        .solve(Matrix.eye(seen.length))
        .diag()
        .map((precision, i) => ({ mean: seen[i].value - weights[i] / precision, sigma: precision ** -0.5 })),
    evidence: -sum(seen.map(({ value }, i) => (value * weights[i]) / 2 + Math.log(lower[i][i]))),
  };
}
