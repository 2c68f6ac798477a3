// Fitting a sweep solves very many small systems, and ml-matrix spends longer allocating their rows than solving them.
type Rows = readonly (readonly number[])[];

/** The L of L·Lᵀ, from a symmetric matrix or its lower triangle; or nothing, unless it is positive definite. */
export function choleskyOf(matrix: Rows): Rows | undefined {
  const lower: number[][] = [];
  for (let j = 0; j < matrix.length; j++) {
    const row: number[] = [];
    let squares = 0;
    for (let k = 0; k < j; k++) {
      const earlier = lower[k];
      let known = 0;
      for (let i = 0; i < k; i++) known += earlier[i] * row[i];
      row.push((matrix[j][k] - known) / earlier[k]);
      squares += row[k] * row[k];
    }
    if (!(matrix[j][j] > squares)) return undefined;
    row.push(Math.sqrt(matrix[j][j] - squares));
    lower.push(row);
  }
  return lower;
}

/** The y for which L·y = b. */
export function solveForward(lower: Rows, b: readonly number[]): number[] {
  const y = b.slice();
  for (let k = 0; k < y.length; k++) {
    const row = lower[k];
    let rest = y[k];
    for (let i = 0; i < k; i++) rest -= y[i] * row[i];
    y[k] = rest / row[k];
  }
  return y;
}

/** The x for which L·Lᵀ·x = b. */
export function solveWith(lower: Rows, b: readonly number[]): number[] {
  const x = solveForward(lower, b);
  for (let k = x.length - 1; k >= 0; k--) {
    let rest = x[k];
    for (let i = k + 1; i < x.length; i++) rest -= x[i] * lower[i][k];
    x[k] = rest / lower[k][k];
  }
  return x;
}
