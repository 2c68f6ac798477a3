import { cx } from '@beambench/kernel';
import { expect, it } from 'vitest';
import { choleskyOf, solveWith } from '../src/tuning/cholesky.js';
import { normalOf } from '../src/tuning/normal-equations.js';

it('factors a positive definite matrix, and no other', () => {
  const lower = choleskyOf([[4], [2, 10], [-2, 5, 21]]);
  expect(lower).toEqual([[2], [1, 3], [-1, 2, 4]]);
  expect(solveWith(lower, [2, 37, 71])).toEqual([1, 2, 3]);
  expect([choleskyOf([[1], [2, 1]]), choleskyOf([[NaN]])]).toEqual([undefined, undefined]);
});

it('recovers one real and two complex unknowns from their normal equations', () => {
  const unknowns = [cx.of(0.5), cx.of(1, -2), cx.of(-3, 4)];
  const rows = [-1, -0.4, 0.1, 0.7, 1].map((x) => {
    const rates = [cx.of(x * x, 1), cx.polar(1, 2 * x), cx.of(x, -(x ** 3))];
    return { rates, miss: rates.map((rate, k) => cx.mul(rate, unknowns[k])).reduce(cx.add) };
  });
  const { curvature, gradient } = normalOf(rows, 1);
  expect(solveWith(choleskyOf(curvature), gradient)).toEqual(
    [0.5, 1, -2, -3, 4].map((x) => expect.closeTo(x, 9)),
  );
});
