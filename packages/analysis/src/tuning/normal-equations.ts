// The normal equations of a least-squares fit to complex readings. A sweep's fits spend most of their time here.
import type { Complex } from '@beambench/kernel';

/** The miss at one point, and the model's rate of change there with each unknown. */
export interface Row {
  readonly miss: Complex;
  readonly rates: readonly Complex[];
}

export interface Normal {
  /** Its lower triangle. */
  readonly curvature: readonly (readonly number[])[];
  readonly gradient: readonly number[];
}

/** Over the real and imaginary parts of the unknowns, of which the first `real` have no imaginary part. */
export function normalOf(rows: readonly Row[], real: number): Normal {
  const unknowns = rows[0].rates.length;
  const productOf = productsOf(rows);
  const curvature: number[][] = [];
  const gradient: number[] = [];
  // An imaginary part's rate is j times the real part's, so one complex product gives four entries.
  for (let b = 0; b < unknowns; b++) {
    const ofReal: number[] = [];
    const ofImaginary: number[] = [];
    for (let a = 0; a <= b; a++) {
      const { re, im } = productOf(a, b);
      ofReal.push(re);
      ofImaginary.push(-im);
      if (a < real) continue;
      if (a < b) ofReal.push(im);
      ofImaginary.push(re);
    }
    const { re, im } = productOf(b, unknowns);
    curvature.push(ofReal);
    gradient.push(re);
    if (b < real) continue;
    curvature.push(ofImaginary);
    gradient.push(im);
  }
  return { curvature, gradient };
}

/** Σ a*·b over the rows, for any two columns. The misses are the last column. */
function productsOf(rows: readonly Row[]): (a: number, b: number) => Complex {
  const [unknowns, length] = [rows[0].rates.length, 2 * rows.length];
  const columns = new Float64Array((unknowns + 1) * length);
  rows.forEach(({ miss, rates }, n) => {
    for (let k = 0; k <= unknowns; k++) {
      const { re, im } = k < unknowns ? rates[k] : miss;
      columns[k * length + 2 * n] = re;
      columns[k * length + 2 * n + 1] = im;
    }
  });
  return (a, b) => {
    let re = 0;
    let im = 0;
    for (let i = a * length, j = b * length, end = i + length; i < end; i += 2, j += 2) {
      re += columns[i] * columns[j] + columns[i + 1] * columns[j + 1];
      im += columns[i] * columns[j + 1] - columns[i + 1] * columns[j];
    }
    return { re, im };
  };
}

/** A copy of `rows`, with `extra` added along the diagonal. */
export function plusDiagonal(rows: Normal['curvature'], extra: (i: number) => number): number[][] {
  return rows.map((row, i) => {
    const copy = row.slice();
    copy[i] += extra(i);
    return copy;
  });
}
