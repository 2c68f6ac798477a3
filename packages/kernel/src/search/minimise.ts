/** Gives the value at `x`, and writes the gradient there into `gradient`. */
export type Smooth = (x: Float64Array, gradient: Float64Array) => number;

const SUFFICIENT_DECREASE = 1e-4;
const CURVATURE = 0.9;
const MOST_TRIALS = 24;
const FIRST_STEP = 0.1;
const NEGLIGIBLE_GAIN = 1e-8;

interface Point {
  readonly x: Float64Array;
  readonly gradient: Float64Array;
  value: number;
}

/**
 * BFGS with a weak Wolfe line search, which copes with the near-corners of a soft maximum. Moves `x` in place, and
 * gives the value there. `goesOn` is asked before each iteration.
 */
export function minimise(
  f: Smooth,
  x: Float64Array,
  goesOn: (iteration: number, value: number) => boolean,
): number {
  const n = x.length;
  const here: Point = { x, gradient: new Float64Array(n), value: 0 };
  const next: Point = { x: new Float64Array(n), gradient: new Float64Array(n), value: 0 };
  const [direction, moved, turned, bent] = Array.from({ length: 4 }, () => new Float64Array(n));
  here.value = f(x, here.gradient);
  const inverseHessian = new Float64Array(n * n);
  const scale = FIRST_STEP / Math.max(0.1, Math.sqrt(dot(here.gradient, here.gradient)));
  for (let i = 0; i < n; i++) inverseHessian[i * n + i] = scale;

  for (let iteration = 0; goesOn(iteration, here.value); iteration++) {
    multiply(inverseHessian, here.gradient, direction);
    if (!searchLine(f, here, direction, next)) break;
    for (let i = 0; i < n; i++) {
      moved[i] = next.x[i] - x[i];
      turned[i] = next.gradient[i] - here.gradient[i];
    }
    const gain = here.value - next.value;
    x.set(next.x);
    here.gradient.set(next.gradient);
    here.value = next.value;
    if (gain < NEGLIGIBLE_GAIN) break;
    multiply(inverseHessian, turned, bent);
    update(inverseHessian, moved, bent, dot(moved, turned), dot(turned, bent));
  }
  return here.value;
}

/** Looks along −`direction`, and leaves an acceptable point in `next` if it finds one. */
function searchLine(f: Smooth, here: Point, direction: Float64Array, next: Point): boolean {
  const descent = dot(here.gradient, direction);
  let [short, long, step] = [0, Infinity, 1];
  for (let trial = 0; trial < MOST_TRIALS && descent > 0; trial++) {
    for (let i = 0; i < direction.length; i++) next.x[i] = here.x[i] - step * direction[i];
    next.value = f(next.x, next.gradient);
    if (!(next.value <= here.value - SUFFICIENT_DECREASE * step * descent)) long = step;
    else if (dot(next.gradient, direction) > CURVATURE * descent) short = step;
    else return true;
    step = long === Infinity ? 3 * step : short + (long - short) / 3;
  }
  return false;
}

/** H += (1 + yᵀHy / sᵀy)·ssᵀ / sᵀy − (Hy·sᵀ + s·yᵀH) / sᵀy */
function update(h: Float64Array, s: Float64Array, hy: Float64Array, sy: number, yhy: number): void {
  const n = s.length;
  for (let i = 0; i < n; i++) {
    const [ofS, ofHy] = [((1 + yhy / sy) * s[i] - hy[i]) / sy, s[i] / sy];
    for (let j = 0; j < n; j++) h[i * n + j] += ofS * s[j] - ofHy * hy[j];
  }
}

function multiply(matrix: Float64Array, vector: Float64Array, product: Float64Array): void {
  const n = vector.length;
  for (let i = 0; i < n; i++) {
    let total = 0;
    for (let j = 0; j < n; j++) total += matrix[i * n + j] * vector[j];
    product[i] = total;
  }
}

function dot(a: Float64Array, b: Float64Array): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}
