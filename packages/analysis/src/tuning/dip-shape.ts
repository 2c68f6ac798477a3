// Behind any cable, one resonator reflects Γ = (a + bx)/(1 + dx), so its power is a quadratic over a quadratic.
// Fitting that to the whole dip finds the bottom between sweep points, and averages noise and ripple away.
import { type Complex, type ComplexArray, cx, maximise, sum } from '@beambench/kernel';
import { Matrix, solve } from 'ml-matrix';
import { plusDiagonal } from './normal-equations.js';

/** |Γ|² over frequency. */
export interface PowerTrace {
  readonly frequenciesHz: Float64Array;
  readonly reflection: ComplexArray;
  readonly power: Float64Array;
  /** The same, averaged over a few points if it is noisy; and that again, but with the ripple left in. */
  readonly smooth: Float64Array;
  readonly measured: Float64Array;
  /** The standard deviation of the white noise on it. */
  readonly noise: number;
}

export interface Bottom {
  readonly frequencyHz: number;
  /** From the scatter about the fit. */
  readonly sigmaHz: number;
}

export interface Fit extends Bottom {
  /** The RMS miss. */
  readonly scatter: number;
  /** The part of that which noise does not explain, as a share of the mean power. */
  readonly misfit: number;
}

interface Point {
  /** From −1 to 1 over the window. */
  readonly x: number;
  readonly y: number;
  readonly reflection: Complex;
}

interface Shape {
  readonly model: (x: number) => number;
  /** What the port's mismatch adds to it. */
  readonly ripple: (point: Point) => number;
}

const PASSES = 4;
/** If the reflection turns less often in the window, the mismatch's ripple cannot be told from the dip's own shape. */
const LEAST_TURNS = 3.5;

/** The window fades out, so that a ripple's last half cycle does not tilt the fit. */
const fade = (x: number): number => 1 - x * x;

/**
 * Each resonator adds two degrees above and below, and the numerator has one more, to take up a sloping baseline.
 * A port's mismatch m makes Γ read as Γ/(1 − mΓ), which adds about 2·|Γ|²·Re(mΓ) to the power. Two more terms take
 * that up for a pair of dips. A lone dip is steep enough without them, and is placed better.
 */
function fitShape(points: readonly Point[], resonators: number): Shape | undefined {
  const [above, rational] = [2 * resonators + 2, 4 * resonators + 2];
  const count = rational + (resonators > 1 && turnsOf(points) >= LEAST_TURNS ? 2 : 0);
  if (points.length <= count) return undefined;

  // y·D = N is linear in the coefficients; dividing by the last D undoes its bias (Sanathanan and Koerner).
  let c = new Array<number>(count).fill(0);
  const polynomial = (x: number, from: number, to: number): number =>
    from < to ? c[from] + x * polynomial(x, from + 1, to) : 0;
  const below = (x: number): number => 1 + x * polynomial(x, above, rational);
  const model = (x: number): number => polynomial(x, 0, above) / below(x);
  function termsOf({ x, y, reflection }: Point, level: number): number[] {
    const terms = [1];
    for (let n = 1; n < rational; n++) terms.push(x * (n === above ? -level : terms[n - 1]));
    if (count > rational) terms.push(y * below(x) * reflection.re, y * below(x) * reflection.im);
    return terms;
  }
  const ripple = ({ y, reflection }: Point): number =>
    count > rational ? y * (c[rational] * reflection.re + c[rational + 1] * reflection.im) : 0;

  for (let pass = 0; pass < PASSES; pass++) {
    const sums = Array.from({ length: count }, () => new Array<number>(count + 1).fill(0));
    for (const point of points) {
      const { x, y } = point;
      const weight = fade(x) / below(x) ** 2;
      // The model's own value stands in for the noisy one on one side, or the noise would bias the fit.
      const left = termsOf(point, pass === 0 ? y : model(x));
      const right = termsOf(point, y);
      right.push(y);
      for (let i = 0; i < count; i++)
        for (let j = 0; j <= count; j++) sums[i][j] += left[i] * weight * right[j];
    }
    const normal = new Matrix(plusDiagonal(sums, () => 1e-11).map((row) => row.slice(0, count)));
    c = solve(normal, Matrix.columnVector(sums.map((row) => row[count]))).to1DArray();
    if (points.some(({ x }) => !(below(x) > 0.02))) return undefined;
  }
  return { model, ripple };
}

function turnsOf(points: readonly Point[]): number {
  const steps = points
    .slice(1)
    .map(({ reflection }, i) => cx.arg(cx.mul(reflection, cx.conj(points[i].reflection))));
  return Math.abs(sum(steps)) / (2 * Math.PI);
}

/**
 * Of the dip between two frequencies, or nothing if the trace does not have the shape of one.
 * If there are two dips between them, `wantedHz` spans the one to be found.
 */
export function fitBottom(
  trace: PowerTrace,
  fromHz: number,
  toHz: number,
  wantedHz?: readonly [number, number],
): Fit | undefined {
  const [middleHz, halfHz] = [(fromHz + toHz) / 2, (toHz - fromHz) / 2];
  const pointsIn = (lowHz: number, highHz: number): Point[] =>
    [...trace.frequenciesHz.keys()]
      .filter((i) => trace.frequenciesHz[i] > lowHz && trace.frequenciesHz[i] < highHz)
      .map((i) => ({
        x: (trace.frequenciesHz[i] - middleHz) / halfHz,
        y: trace.power[i],
        reflection: cx.at(trace.reflection, i),
      }));
  const points = pointsIn(fromHz, toHz);
  const own = wantedHz ? pointsIn(Math.max(fromHz, wantedHz[0]), Math.min(toHz, wantedHz[1])) : points;
  const shape = fitShape(points, wantedHz ? 2 : 1);
  if (!shape) return undefined;
  const { model, ripple } = shape;

  const step = 2 / points.length;
  // The flank of the other dip may be lower than the wanted one's bottom.
  const isBottom = ({ x }: Point): boolean => model(x) < Math.min(model(x - step), model(x + step));
  const candidates = wantedHz ? own.filter(isBottom) : own;
  if (candidates.length === 0) return undefined;
  const lowest = candidates.reduce((best, point) => (model(point.x) < model(best.x) ? point : best));
  const { at } = maximise((x) => -model(x), lowest.x - 2 * step, lowest.x + 2 * step);
  if (Math.abs(at) > 0.8) return undefined;

  // Ripple is not independent from point to point, so each run of one sign counts as one error.
  const misses = points.map((point) => (point.y - ripple(point) - model(point.x)) * Math.sqrt(fade(point.x)));
  const runs = 1 + misses.filter((miss, i) => i > 0 && miss * misses[i - 1] < 0).length;
  const slopes = own.map(({ x }) => ((model(x + 1e-4) - model(x)) / 1e-4) ** 2 * fade(x));
  const sigma = 2 * Math.sqrt(sum(misses.map((miss) => miss ** 2)) / sum(slopes) / runs);
  const weight = sum(points.map(({ x }) => fade(x)));
  const scatter = Math.sqrt(sum(misses.map((miss) => miss ** 2)) / weight);
  const excess = Math.max(0, scatter ** 2 - trace.noise ** 2);
  return {
    frequencyHz: middleHz + at * halfHz,
    sigmaHz: sigma * halfHz,
    scatter,
    misfit: (Math.sqrt(excess) * weight) / sum(points.map(({ x, y }) => y * fade(x))),
  };
}

/** The bottom of the parabola through a point and its neighbours, for a dip too narrow to fit. */
export function parabolaBottom({ frequenciesHz: f, power: p }: PowerTrace, i: number): Bottom {
  const [before, after] = [(p[i] - p[i - 1]) / (f[i] - f[i - 1]), (p[i + 1] - p[i]) / (f[i + 1] - f[i])];
  const spanHz = (f[i + 1] - f[i - 1]) / 2;
  const share = after > before ? Math.min(1, Math.max(0, -before / (after - before))) : 0.5;
  return { frequencyHz: (f[i - 1] + f[i]) / 2 + share * spanHz, sigmaHz: spanHz / 4 };
}
