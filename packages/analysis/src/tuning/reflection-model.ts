// The complex reflection around a dip, as an antenna of a few resonators behind a cable and one connector:
//   S = e·w + F/(1 − m·F/w),   F = e^(−jθx)·N(x)/D(x),   w = e^(−jφx),
// where e is the connector's echo and m what it sends back to the antenna, as in a one-port error model.
import { type Complex, cx, highest, lowest, sum } from '@beambench/kernel';
import { CholeskyDecomposition, Matrix } from 'ml-matrix';

export interface Reading {
  /** From −1 to 1 over the window. */
  readonly x: number;
  readonly s: Complex;
}

/** θ and φ; then the real and imaginary parts of e, of m, and of n0, n1, d1, n2, d2 and so on. */
export type Parameters = readonly number[];
const [CABLE, ECHO, MISMATCH, ANTENNA] = [0, 2, 4, 6];

/** What is believed of the connector before the trace is seen, as standard deviations about zero. */
export interface Connector {
  /** Of each part of e and m. */
  readonly size: number;
  /** Of φ. */
  readonly turnRad: number;
}

export interface ReflectionFit {
  readonly parameters: Parameters;
  readonly resonators: number;
  /** θ. */
  readonly cableRad: number;
  /** The mean square miss, and the part of it that changes from point to point as noise does. */
  readonly meanSquare: number;
  readonly white: number;
  /** Schwarz's criterion: of two fits to the same window, the lower is the likelier. */
  readonly score: number;
  /** The standard deviation of anything that changes with the parameters at these rates. */
  readonly sigmaOf: (rates: readonly number[]) => number;
}

/** No analyser is better than this, in |S|². */
const LEAST_NOISE = 1e-8;
/** Holds back the parameters that the trace does not fix, such as those of a resonator too many. */
const LOOSE = 1e3;
/** How much of the trace's turning may be the antenna's own, and not the cable's. */
const OWN_TURNS_RAD = [0, 0.4, 1.2, 2.4];
const MOST_ITERATIONS = 30;
const ONE = cx.of(1);

const complexAt = (p: Parameters, i: number): Complex => cx.of(p[i], p[i + 1]);
const squared = ({ re, im }: Complex): number => re * re + im * im;

function fractionAt(p: Parameters, x: number): [above: Complex, below: Complex] {
  const [above, below] = [
    { re: p[ANTENNA], im: p[ANTENNA + 1] },
    { re: 1, im: 0 },
  ];
  for (let i = ANTENNA + 2, power = x; i < p.length; i += 4, power *= x) {
    above.re += p[i] * power;
    above.im += p[i + 1] * power;
    below.re += p[i + 2] * power;
    below.im += p[i + 3] * power;
  }
  return [above, below];
}

/** |Γ|² of the antenna alone. */
export function antennaPower(p: Parameters, x: number): number {
  const [above, below] = fractionAt(p, x);
  return squared(above) / squared(below);
}

/** The miss at one point, and the model's rates of change with θ, φ and each complex parameter. */
function linearised(p: Parameters, { x, s }: Reading): { miss: Complex; rates: Complex[] } {
  const [above, below] = fractionAt(p, x);
  const [lead, through] = [cx.polar(1, -p[1] * x), cx.div(cx.polar(1, -p[CABLE] * x), below)];
  const far = cx.mul(through, above);
  const loop = cx.div(ONE, cx.sub(ONE, cx.mul(complexAt(p, MISMATCH), cx.mul(far, cx.conj(lead)))));
  const [echo, back, gain] = [cx.mul(complexAt(p, ECHO), lead), cx.mul(far, loop), cx.mul(loop, loop)];
  const twice = cx.mul(cx.mul(back, back), cx.conj(lead));
  const [byAbove, byBelow] = [cx.mul(gain, through), cx.div(cx.mul(gain, far), below)];
  const rates = [
    cx.mul(cx.of(0, -x), cx.mul(gain, far)),
    cx.mul(cx.of(0, -x), cx.sub(echo, cx.mul(complexAt(p, MISMATCH), twice))),
    lead,
    twice,
    byAbove,
  ];
  for (let i = ANTENNA + 2, power = x; i < p.length; i += 4, power *= x)
    rates.push(cx.scale(byAbove, power), cx.scale(byBelow, -power));
  return { miss: cx.sub(s, cx.add(echo, back)), rates };
}

interface Normal {
  readonly curvature: Matrix;
  readonly gradient: Matrix;
}

/** The normal equations of complex rows, whose first `real` unknowns have no imaginary part. */
function normalOf(rows: readonly { miss: Complex; rates: readonly Complex[] }[], real: number): Normal {
  const count = 2 * rows[0].rates.length - real;
  const sums = Array.from({ length: count }, () => new Float64Array(count + 1));
  const [re, im] = [new Float64Array(count + 1), new Float64Array(count + 1)];
  for (const { miss, rates } of rows) {
    let n = 0;
    rates.forEach((rate, k) => {
      re[n] = rate.re;
      im[n++] = rate.im;
      if (k < real) return;
      re[n] = -rate.im;
      im[n++] = rate.re;
    });
    re[count] = miss.re;
    im[count] = miss.im;
    for (let i = 0; i < count; i++)
      for (let j = i; j <= count; j++) sums[i][j] += re[i] * re[j] + im[i] * im[j];
  }
  return {
    curvature: new Matrix(sums.map((_, i) => sums.map((_row, j) => sums[Math.min(i, j)][Math.max(i, j)]))),
    gradient: Matrix.columnVector(sums.map((row) => row[count])),
  };
}

/** A start for the fit. `pole` is roughly the dip's: its place, and its half width. */
export function firstGuess(
  readings: readonly Reading[],
  resonators: number,
  mostCableRad: number,
  pole: Complex,
): Parameters {
  const guesses = OWN_TURNS_RAD.map((ownRad) =>
    rationalGuess(readings, resonators, mostCableRad - ownRad, pole),
  );
  const squares = guesses.map((p) => trialOf(readings, p).squares);
  return guesses[Math.max(0, squares.indexOf(lowest(squares)))];
}

/** With no connector, S·D = e^(−jθx)·N is linear; dividing by the last D undoes its bias (Sanathanan and Koerner). */
function rationalGuess(
  readings: readonly Reading[],
  resonators: number,
  cableRad: number,
  pole: Complex,
): Parameters {
  let p = [cableRad, ...new Array<number>(ANTENNA + 1 + 4 * resonators).fill(0)];
  for (let pass = 0; pass < 3; pass++) {
    const rows = readings.map(({ x, s }) => {
      const below = pass === 0 ? squared(cx.sub(cx.of(x), pole)) ** resonators : squared(fractionAt(p, x)[1]);
      const weight = cx.of(1 / Math.sqrt(below));
      const miss = cx.mul(cx.mul(s, cx.polar(1, cableRad * x)), weight);
      const rates = [weight];
      for (let n = 1; n <= resonators; n++) rates.push(cx.scale(weight, x ** n), cx.scale(miss, -(x ** n)));
      return { miss, rates };
    });
    const { curvature, gradient } = normalOf(rows, 0);
    const found = new CholeskyDecomposition(curvature.add(Matrix.eye(curvature.rows).mul(1e-9)));
    if (!found.isPositiveDefinite()) break;
    p = [...p.slice(0, ANTENNA), ...found.solve(gradient).to1DArray()];
  }
  return p;
}

/** The same curve with one more resonator, of this half width, where it fits worst. Its pole and zero cancel as yet. */
export function withOneMore(readings: readonly Reading[], p: Parameters, halfWidth: number): Parameters {
  const misses = trialOf(readings, p).rows.map(({ miss }) => squared(miss));
  const factor = cx.div(
    cx.of(-1),
    cx.of(readings[Math.max(0, misses.indexOf(highest(misses)))].x, halfWidth),
  );
  const grown = [...p, 0, 0, 0, 0];
  for (let i = ANTENNA + 2; i < grown.length; i += 2) {
    const lower = i === ANTENNA + 4 ? ONE : complexAt(p, Math.max(ANTENNA, i - 4));
    const { re, im } = cx.add(complexAt(grown, i), cx.mul(factor, lower));
    grown.splice(i, 2, re, im);
  }
  return grown;
}

/** The likeliest parameters near `start`, by Levenberg and Marquardt's method. */
export function fitReflection(
  readings: readonly Reading[],
  start: Parameters,
  connector: Connector,
): ReflectionFit {
  const priors = [Infinity, connector.turnRad, ...new Array<number>(4).fill(connector.size)];
  const stiffness = start.map((_, i) => (priors.at(i) ?? LOOSE) ** -2);

  let now = trialOf(readings, start);
  let damping = 1e-6;
  for (let iteration = 0; ; iteration++) {
    const { variance, ...scatter } = scatterOf(now, start.length);
    const costOf = ({ p, squares }: Trial): number =>
      squares / variance + sum(p.map((value, i) => stiffness[i] * value ** 2));
    const { curvature, gradient } = normalOf(now.rows, 2);
    curvature.div(variance).add(Matrix.diag(stiffness));
    gradient.div(variance).sub(Matrix.columnVector(now.p.map((value, i) => stiffness[i] * value)));

    const before = now;
    for (; now === before && damping < 1e3 && iteration < MOST_ITERATIONS; damping *= 5) {
      const damped = new CholeskyDecomposition(Matrix.diag(curvature.diag()).mul(damping).add(curvature));
      if (!damped.isPositiveDefinite()) continue;
      const step = damped.solve(gradient);
      const trial = trialOf(
        readings,
        now.p.map((value, i) => value + step.get(i, 0)),
      );
      if (costOf(trial) < costOf(now)) [now, damping] = [trial, damping / 50];
    }
    if (costOf(before) - costOf(now) > 0.02) continue;

    const posterior = new CholeskyDecomposition(curvature);
    const sigmaOf = (rates: readonly number[]): number => {
      const column = Matrix.columnVector([...rates]);
      return posterior.isPositiveDefinite() ? Math.sqrt(column.dot(posterior.solve(column))) : Infinity;
    };
    const count = 2 * readings.length;
    const score = count * Math.log(scatter.meanSquare) + start.length * Math.log(count);
    return {
      parameters: now.p,
      resonators: (start.length - ANTENNA - 2) / 4,
      score,
      cableRad: now.p[CABLE],
      ...scatter,
      sigmaOf,
    };
  }
}

interface Trial {
  readonly p: Parameters;
  readonly rows: readonly ReturnType<typeof linearised>[];
  readonly squares: number;
}

function trialOf(readings: readonly Reading[], p: Parameters): Trial {
  const rows = readings.map((reading) => linearised(p, reading));
  return { p, rows, squares: sum(rows.map(({ miss }) => squared(miss))) };
}

/** Misses that run on from point to point are fewer errors than they seem, by (1 + ρ)/(1 − ρ), so each weighs less. */
function scatterOf(
  { rows, squares }: Trial,
  unknowns: number,
): Record<'meanSquare' | 'white' | 'variance', number> {
  const meanSquare = LEAST_NOISE + squares / (rows.length - unknowns / 2);
  const jumps = rows.slice(1).map(({ miss }, i) => squared(cx.sub(miss, rows[i].miss)));
  const white = LEAST_NOISE + sum(jumps) / jumps.length / 2;
  const run = Math.min(rows.length / 4, Math.max(1, (2 * meanSquare) / white - 1));
  return { meanSquare, white, variance: (run * meanSquare) / 2 };
}
