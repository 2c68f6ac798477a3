// Behind any cable, one resonator reflects Γ = (a + bx)/(1 + dx), so its power is a quadratic over a quadratic.
// Fitting that to the whole dip finds the bottom between sweep points, and averages noise and ripple away.
import { maximise, sum } from '@beambench/kernel';
import { Matrix, solve } from 'ml-matrix';

/** |Γ|² over frequency. */
export interface PowerTrace {
  readonly frequenciesHz: Float64Array;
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

/** The numerator is cubic, to take up a sloping baseline. */
const TERMS = 6;
const PASSES = 4;

/** Of the dip between two frequencies, or nothing if the trace does not have the shape of one. */
export function fitBottom(trace: PowerTrace, fromHz: number, toHz: number): Fit | undefined {
  const [middleHz, halfHz] = [(fromHz + toHz) / 2, (toHz - fromHz) / 2];
  const points = [...trace.frequenciesHz.keys()]
    .filter((i) => trace.frequenciesHz[i] > fromHz && trace.frequenciesHz[i] < toHz)
    .map((i) => ({ x: (trace.frequenciesHz[i] - middleHz) / halfHz, y: trace.power[i] }));
  if (points.length <= TERMS) return undefined;

  // y·D = N is linear in the coefficients; dividing by the last D undoes its bias (Sanathanan and Koerner).
  let c = new Array<number>(TERMS).fill(0);
  const below = (x: number): number => 1 + x * (c[4] + x * c[5]);
  const model = (x: number): number => (c[0] + x * (c[1] + x * (c[2] + x * c[3]))) / below(x);
  // The window fades out, so that a ripple's last half cycle does not tilt the fit.
  const fade = (x: number): number => 1 - x * x;
  for (let pass = 0; pass < PASSES; pass++) {
    const rows = points.map(({ x, y }) => {
      // The model's own value stands in for the noisy one on one side, or the noise would bias the fit.
      const [weight, smooth] = [fade(x) / below(x) ** 2, pass === 0 ? y : model(x)];
      const terms = (level: number): number[] => [1, x, x * x, x ** 3, -level * x, -level * x * x];
      return { left: terms(smooth).map((term) => term * weight), right: [...terms(y), y] };
    });
    const both = new Matrix(rows.map(({ left }) => left))
      .transpose()
      .mmul(new Matrix(rows.map(({ right }) => right)));
    const normal = both.subMatrix(0, TERMS - 1, 0, TERMS - 1).add(Matrix.eye(TERMS).mul(1e-11));
    c = solve(normal, both.getColumnVector(TERMS)).to1DArray();
    if (points.some(({ x }) => !(below(x) > 0.02))) return undefined;
  }

  const lowestX = points.reduce((best, point) => (model(point.x) < model(best.x) ? point : best)).x;
  const step = 2 / points.length;
  const { at } = maximise((x) => -model(x), lowestX - 2 * step, lowestX + 2 * step);
  if (Math.abs(at) > 0.8) return undefined;

  // Ripple is not independent from point to point, so each run of one sign counts as one error.
  const misses = points.map(({ x, y }) => (y - model(x)) * Math.sqrt(fade(x)));
  const runs = 1 + misses.filter((miss, i) => i > 0 && miss * misses[i - 1] < 0).length;
  const slopes = points.map(({ x }) => ((model(x + 1e-4) - model(x)) / 1e-4) ** 2 * fade(x));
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
