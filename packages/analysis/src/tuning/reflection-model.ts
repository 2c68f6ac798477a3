// The complex reflection around a dip, as an antenna of a few resonators behind a cable and one connector:
//   S = e·w + F/(1 − m·F/w),   F = e^(−jθx)·N(x)/D(x),   w = e^(−jφx),
// where e is the connector's echo and m what it sends back to the antenna, as in a one-port error model.
import { type Complex, cx, highest, lowest, sum } from '@beambench/kernel';
import { choleskyOf, solveWith } from './cholesky.js';
import { type Normal, normalOf, plusDiagonal, type Row } from './normal-equations.js';

const { add, conj, div, mul, of, polar, scale, sub } = cx;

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
const ONE = of(1);

const complexAt = (p: Parameters, i: number): Complex => of(p[i], p[i + 1]);
const squared = ({ re, im }: Complex): number => re * re + im * im;

/** N(x) and D(x). */
function fractionAt(p: Parameters, x: number): Record<'above' | 'below', Complex> {
  const above = { re: p[ANTENNA], im: p[ANTENNA + 1] };
  const below = { re: 1, im: 0 };
  for (let i = ANTENNA + 2, power = x; i < p.length; i += 4, power *= x) {
    above.re += p[i] * power;
    above.im += p[i + 1] * power;
    below.re += p[i + 2] * power;
    below.im += p[i + 3] * power;
  }
  return { above, below };
}

/** |Γ|² of the antenna alone. */
export function antennaPower(p: Parameters, x: number): number {
  const { above, below } = fractionAt(p, x);
  return squared(above) / squared(below);
}

/** The miss at one point, with the terms that led to it. */
interface Point extends Record<
  'below' | 'lead' | 'through' | 'far' | 'loop' | 'echo' | 'back' | 'miss',
  Complex
> {
  readonly x: number;
}

function pointOf(p: Parameters, { x, s }: Reading): Point {
  const { above, below } = fractionAt(p, x);
  const lead = polar(1, -p[1] * x);
  const through = div(polar(1, -p[CABLE] * x), below);
  const far = mul(through, above);
  const loop = div(ONE, sub(ONE, mul(complexAt(p, MISMATCH), mul(far, conj(lead)))));
  const echo = mul(complexAt(p, ECHO), lead);
  const back = mul(far, loop);
  return { x, below, lead, through, far, loop, echo, back, miss: sub(s, add(echo, back)) };
}

/** The model's rates of change with θ, φ and each complex parameter. Only a step that is taken needs them. */
function linearised(p: Parameters, { x, below, lead, through, far, loop, echo, back, miss }: Point): Row {
  const gain = mul(loop, loop);
  const twice = mul(mul(back, back), conj(lead));
  const byAbove = mul(gain, through);
  const byBelow = div(mul(gain, far), below);
  const rates = [
    mul(of(0, -x), mul(gain, far)),
    mul(of(0, -x), sub(echo, mul(complexAt(p, MISMATCH), twice))),
    lead,
    twice,
    byAbove,
  ];
  for (let i = ANTENNA + 2, power = x; i < p.length; i += 4, power *= x)
    rates.push(scale(byAbove, power), scale(byBelow, -power));
  return { miss, rates };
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
  const turned = readings.map(({ x, s }) => mul(s, polar(1, cableRad * x)));
  const powers = readings.map(({ x }) => Array.from({ length: resonators }, (_, n) => x ** (n + 1)));
  for (let pass = 0; pass < 3; pass++) {
    const rows = readings.map(({ x }, i) => {
      const below = pass === 0 ? squared(sub(of(x), pole)) ** resonators : squared(fractionAt(p, x).below);
      const weight = of(1 / Math.sqrt(below));
      const miss = mul(turned[i], weight);
      const rates = [weight];
      for (const power of powers[i]) rates.push(scale(weight, power), scale(miss, -power));
      return { miss, rates };
    });
    const { curvature, gradient } = normalOf(rows, 0);
    const lower = choleskyOf(plusDiagonal(curvature, () => 1e-9));
    if (!lower) break;
    p = [...p.slice(0, ANTENNA), ...solveWith(lower, gradient)];
  }
  return p;
}

/** The same curve with one more resonator, of this half width, where it fits worst. Its pole and zero cancel as yet. */
export function withOneMore(readings: readonly Reading[], p: Parameters, halfWidth: number): Parameters {
  const misses = trialOf(readings, p).points.map(({ miss }) => squared(miss));
  const factor = div(of(-1), of(readings[Math.max(0, misses.indexOf(highest(misses)))].x, halfWidth));
  const grown = [...p, 0, 0, 0, 0];
  for (let i = ANTENNA + 2; i < grown.length; i += 2) {
    const lower = i === ANTENNA + 4 ? ONE : complexAt(p, Math.max(ANTENNA, i - 4));
    const { re, im } = add(complexAt(grown, i), mul(factor, lower));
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
    const { curvature, gradient } = posteriorAt(now, variance, stiffness);

    const before = now;
    for (; now === before && damping < 1e3 && iteration < MOST_ITERATIONS; damping *= 5) {
      const damped = choleskyOf(plusDiagonal(curvature, (i) => curvature[i][i] * damping));
      if (!damped) continue;
      const step = solveWith(damped, gradient);
      const trial = trialOf(
        readings,
        now.p.map((value, i) => value + step[i]),
      );
      if (costOf(trial) < costOf(now)) [now, damping] = [trial, damping / 50];
    }
    if (costOf(before) - costOf(now) > 0.02) continue;

    const sigmaOf = (rates: readonly number[]): number => {
      const lower = choleskyOf(curvature);
      return lower ? Math.sqrt(sum(solveWith(lower, rates).map((value, i) => value * rates[i]))) : Infinity;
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
  readonly points: readonly Point[];
  readonly squares: number;
}

function trialOf(readings: readonly Reading[], p: Parameters): Trial {
  const points = readings.map((reading) => pointOf(p, reading));
  return { p, points, squares: sum(points.map(({ miss }) => squared(miss))) };
}

/** The normal equations of the misses and the priors together. */
function posteriorAt({ p, points }: Trial, variance: number, stiffness: readonly number[]): Normal {
  const { curvature, gradient } = normalOf(
    points.map((point) => linearised(p, point)),
    2,
  );
  const weighted = curvature.map((row) => row.map((value) => value / variance));
  return {
    curvature: plusDiagonal(weighted, (i) => stiffness[i]),
    gradient: gradient.map((value, i) => value / variance - stiffness[i] * p[i]),
  };
}

/** Misses that run on from point to point are fewer errors than they seem, by (1 + ρ)/(1 − ρ), so each weighs less. */
function scatterOf(
  { points, squares }: Trial,
  unknowns: number,
): Record<'meanSquare' | 'white' | 'variance', number> {
  const meanSquare = LEAST_NOISE + squares / (points.length - unknowns / 2);
  const jumps = points.slice(1).map(({ miss }, i) => squared(sub(miss, points[i].miss)));
  const white = LEAST_NOISE + sum(jumps) / jumps.length / 2;
  const run = Math.min(points.length / 4, Math.max(1, (2 * meanSquare) / white - 1));
  return { meanSquare, white, variance: (run * meanSquare) / 2 };
}
