// Small linear fits, and whether one is better than another by more than chance.
import { dot } from './vectors.js';

/** What least squares over `columns` leaves of `values`, by Gram–Schmidt, and how many of the columns are independent. */
export function leftOver(
  values: Float64Array,
  columns: readonly Float64Array[],
): { rest: Float64Array; rank: number } {
  const basis: Float64Array[] = [];
  const reduce = (vector: Float64Array): Float64Array =>
    basis.reduce((left, unit) => {
      const along = dot(unit, left);
      return left.map((value, i) => value - along * unit[i]);
    }, vector);
  for (const column of columns) {
    const rest = reduce(column);
    const power = dot(rest, rest);
    if (power > 1e-12 * dot(column, column)) basis.push(rest.map((value) => value / Math.sqrt(power)));
  }
  return { rest: reduce(values), rank: basis.length };
}

/**
 * By how many standard deviations of a normal distribution a sum of squares has fallen, when the scatter is known only
 * from the `freedom` of what is left: Student's t, as z² ≈ (ν − ½)·ln(1 + t²/ν).
 */
export function significance(costBefore: number, costAfter: number, freedom: number): number {
  if (freedom < 2 || !(costAfter < costBefore)) return 0;
  return Math.sqrt((freedom - 0.5) * Math.log(costBefore / costAfter));
}
