// Readings are linear in the channels' complex gains: y = s·Σ gₙ·termₙ, where each observation has its own scale s.
import { type Complex, type ComplexArray, complexArray, cx, magnitudes, sum } from '@beambench/kernel';
import { CholeskyDecomposition, Matrix } from 'ml-matrix';
import { difference, dot, inner, scaled } from './vectors.js';

const MOST_STEPS = 100;
/** Keeps the equations solvable, though no reading fixes the gains' common factor. */
const LEAST_DAMPING = 1e-11;

/** Readings that share one unknown level and phase, such as a cut. */
export interface Observation {
  /** By channel, what it would add to each reading if it had no error. */
  readonly terms: readonly ComplexArray[];
  /** Complex, or amplitudes alone. */
  readonly readings: ComplexArray | Float64Array;
}

export interface Fit {
  readonly gains: readonly Complex[];
  /** The sum of squared residuals. */
  readonly cost: number;
}

interface Evaluated {
  /** Before scaling. */
  readonly field: ComplexArray;
  readonly scale: Complex;
  /** Reading less model: one list for amplitudes; the real and the imaginary parts for complex readings. */
  readonly residuals: readonly Float64Array[];
}

/** The model of one observation, at the scale that suits it best. */
export function evaluate({ terms, readings }: Observation, gains: readonly Complex[]): Evaluated {
  const field = complexArray(terms[0].re.length);
  terms.forEach(({ re, im }, channel) => {
    const gain = gains[channel];
    for (let i = 0; i < re.length; i++) {
      field.re[i] += gain.re * re[i] - gain.im * im[i];
      field.im[i] += gain.re * im[i] + gain.im * re[i];
    }
  });
  const power = inner(field, field).re || 1;
  if (readings instanceof Float64Array) {
    const sizes = magnitudes(field);
    const level = dot(sizes, readings) / power;
    return { field, scale: cx.of(level), residuals: [readings.map((size, i) => size - level * sizes[i])] };
  }
  const scale = cx.scale(inner(field, readings), 1 / power);
  const { re, im } = difference(readings, scaled(field, scale));
  return { field, scale, residuals: [re, im] };
}

export function costOf(observations: readonly Observation[], gains: readonly Complex[]): number {
  return sum(observations.flatMap((one) => evaluate(one, gains).residuals.map((part) => dot(part, part))));
}

/** Linear least squares, for one observation with phase. */
export function linearGains(observation: Observation & { readonly readings: ComplexArray }): Complex[] {
  const { terms, readings } = observation;
  const atZero = {
    field: complexArray(readings.re.length),
    scale: cx.of(1),
    residuals: [readings.re, readings.im],
  };
  return stepFrom(normalEquations([observation], [atZero]), LEAST_DAMPING, terms.length);
}

/**
 * The nearest minimum, by Levenberg–Marquardt. Our own, since the derivatives are known and the scales are solved
 * in closed form, which a general curve fitter cannot use.
 */
export function refine(observations: readonly Observation[], start: readonly Complex[]): Fit {
  let fit: Fit = { gains: start, cost: costOf(observations, start) };
  let damping = 1e-4;
  for (let step = 0; step < MOST_STEPS; step++) {
    const { gains, cost } = fit;
    const equations = equationsAt(observations, gains);
    for (; fit.cost === cost && damping < 1e4; damping *= 10) {
      const moved = stepFrom(equations, damping, gains.length).map((move, i) => cx.add(gains[i], move));
      const trial = { gains: moved, cost: costOf(observations, moved) };
      if (trial.cost < cost) fit = trial;
    }
    if (cost - fit.cost <= 1e-7 * cost) break;
    damping = Math.max(LEAST_DAMPING, damping / 100);
  }
  return fit;
}

/** (JᵀJ)⁻¹ over the real and imaginary part of each gain, in turn. What no reading fixes comes out very large. */
export function unitCovariance(observations: readonly Observation[], gains: readonly Complex[]): Matrix {
  const { curvature } = equationsAt(observations, gains);
  return damped(curvature, LEAST_DAMPING).solve(Matrix.eye(curvature.rows));
}

interface Equations {
  /** JᵀJ and Jᵀr, over the gains and then the scales. */
  readonly curvature: Matrix;
  readonly slope: Float64Array;
}

function equationsAt(observations: readonly Observation[], gains: readonly Complex[]): Equations {
  return normalEquations(
    observations,
    observations.map((one) => evaluate(one, gains)),
  );
}

function normalEquations(observations: readonly Observation[], states: readonly Evaluated[]): Equations {
  const channels = observations[0].terms.length;
  const size = 2 * (channels + observations.length);
  const [curvature, slope] = [Matrix.zeros(size, size), new Float64Array(size)];
  observations.forEach(({ terms }, index) => {
    const { field, scale, residuals } = states[index];
    const placeOf = (column: number): number => (column < 2 * channels ? column : column + 2 * index);
    // The model's derivative by each gain, and by the logarithm of the scale.
    const changes = [...terms, field].map((term) => scaled(term, scale));
    const columns = changes.flatMap((change) =>
      residuals.length === 1 ? amplitudeColumns(change, field) : complexColumns(change),
    );
    columns.forEach((column, a) => {
      const against = (other: readonly Float64Array[]): number =>
        sum(column.map((part, k) => dot(part, other[k])));
      slope[placeOf(a)] += against(residuals);
      for (let b = 0; b <= a; b++) {
        const value = curvature.get(placeOf(a), placeOf(b)) + against(columns[b]);
        curvature.set(placeOf(a), placeOf(b), value).set(placeOf(b), placeOf(a), value);
      }
    });
  });
  return { curvature, slope };
}

/** By a parameter's real part, and by its imaginary part. */
function complexColumns({ re, im }: ComplexArray): Float64Array[][] {
  return [
    [re, im],
    [im.map((value) => -value), re],
  ];
}

/** Only the part of a change that lies along the field alters its size. */
function amplitudeColumns({ re, im }: ComplexArray, field: ComplexArray): Float64Array[][] {
  const sizes = magnitudes(field);
  return [
    [sizes.map((size, i) => size && (field.re[i] * re[i] + field.im[i] * im[i]) / size)],
    [sizes.map((size, i) => size && (field.im[i] * re[i] - field.re[i] * im[i]) / size)],
  ];
}

function damped(curvature: Matrix, damping: number): CholeskyDecomposition {
  const typical = curvature.trace() / curvature.rows || 1;
  return new CholeskyDecomposition(
    Matrix.eye(curvature.rows, curvature.rows, damping * typical).add(curvature),
  );
}

function stepFrom({ curvature, slope }: Equations, damping: number, channels: number): Complex[] {
  const step = damped(curvature, damping).solve(Matrix.columnVector(slope));
  return Array.from({ length: channels }, (_, n) => cx.of(step.get(2 * n, 0), step.get(2 * n + 1, 0)));
}
