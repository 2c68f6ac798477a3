// From sweeps of known standards to error terms.
import { type Complex, type ComplexArray, complexArray, cx, InputError } from '@beambench/kernel';
import { Matrix, QrDecomposition } from 'ml-matrix';
import { correctReflection, overFrequency } from './correct.js';
import type { ErrorTerms, ForwardSweep } from './error-terms.js';

const { abs, add, at, mul, sub } = cx;

/** Sound standards read about as far apart as they are. Nearer than this share of that, one was not fitted. */
const LEAST_CONTRAST = 0.1;
/** A thru passes about as much as a short returns. At 30 dB less, only leakage is being read. */
const LEAST_THRU = 0.03;
const MOST_LOAD_MATCH = 0.7;

/** One standard on port 1. */
export interface Standard {
  readonly name: string;
  readonly raw: ComplexArray;
  /** Its true reflection: −1 for an ideal short, or a model at each frequency. */
  readonly actual: number | ComplexArray;
}

const actualAt = ({ actual }: Standard, point: number): Complex =>
  typeof actual === 'number' ? cx.of(actual) : at(actual, point);

/** m = e00 + Γ·m·e11 + Γ·(e10e01 − e00·e11) is linear in three unknowns. More than three standards are fitted. */
export function solveOnePort(frequenciesHz: Float64Array, standards: readonly Standard[]): ErrorTerms {
  if (standards.length < 3)
    throw new InputError(`a correction takes three standards, not ${standards.length}`);
  checkContrast(standards);
  const solved = Array.from(frequenciesHz, (frequencyHz, point) => {
    const raws = standards.map(({ raw }) => at(raw, point));
    const rows = standards.map((standard, i) => {
      const actual = actualAt(standard, point);
      return [cx.of(1), mul(actual, raws[i]), actual];
    });
    const solution = leastSquares(rows, raws);
    if (!solution)
      throw new InputError(`the standards do not differ at ${frequencyHz / 1e6} MHz; measure them again`);
    return solution;
  });
  const sourceMatch = cx.toArray(solved.map(([, e11]) => e11));
  // A port cannot reflect more than it receives. A load in the place of a short or an open makes it seem to, threefold.
  if (medianSize(sourceMatch) > 1)
    throw new InputError('the standards are mixed up: the load seems to have been taken for another');
  return {
    frequenciesHz,
    directivity: cx.toArray(solved.map(([e00]) => e00)),
    sourceMatch,
    reflectionTracking: cx.toArray(solved.map(([e00, e11, rest]) => add(rest, mul(e00, e11)))),
  };
}

/**
 * Adds transmission, from a flush thru: its reflection is port 2's match. `isolation` is S21 with nothing between
 * the ports; leave it out unless it stands above the noise.
 */
export function solveOnePath(
  onePort: ErrorTerms,
  thru: ForwardSweep,
  isolation = complexArray(onePort.frequenciesHz.length),
): ErrorTerms {
  const loadMatch = correctReflection(onePort, thru.s11);
  const isFaint = medianSize(thru.s21) < LEAST_THRU * medianSize(onePort.reflectionTracking);
  if (isFaint || medianSize(loadMatch) > MOST_LOAD_MATCH) {
    throw new InputError('the thru passes almost nothing; check that it joins the two ports');
  }
  const tracking = overFrequency(onePort, (point) =>
    mul(
      sub(at(thru.s21, point), at(isolation, point)),
      sub(cx.of(1), mul(at(onePort.sourceMatch, point), at(loadMatch, point))),
    ),
  );
  return { ...onePort, transmission: { loadMatch, tracking, isolation } };
}

/** Catches the usual slip: going on before the next standard is fitted. */
function checkContrast(standards: readonly Standard[]): void {
  const pairs = standards.flatMap((a, i) =>
    standards.slice(i + 1).flatMap((b) => {
      const apart = medianOver(a.raw, (point) => abs(sub(actualAt(a, point), actualAt(b, point))));
      const read = medianOver(a.raw, (point) => abs(sub(at(a.raw, point), at(b.raw, point))));
      return apart > 0.1 ? [{ a, b, gain: read / apart }] : [];
    }),
  );
  const size = Math.max(...standards.map(({ raw }) => medianSize(raw)));
  const alike = pairs.find(({ gain }) => gain <= LEAST_CONTRAST * size);
  if (alike)
    throw new InputError(
      `the ${alike.a.name} and the ${alike.b.name} read alike; one of them was not fitted`,
    );
}

function medianOver({ re }: ComplexArray, value: (point: number) => number): number {
  return re.map((_, point) => value(point)).sort()[re.length >> 1];
}

function medianSize(trace: ComplexArray): number {
  return medianOver(trace, (point) => abs(at(trace, point)));
}

/** A complex system, solved as a real one of twice the size. Undefined if it is singular. */
function leastSquares(rows: readonly Complex[][], values: readonly Complex[]): Complex[] | undefined {
  const real = rows.flatMap((row) => [
    row.flatMap(({ re, im }) => [re, -im]),
    row.flatMap(({ re, im }) => [im, re]),
  ]);
  const qr = new QrDecomposition(real);
  if (!qr.upperTriangularMatrix.diag().every((pivot) => Math.abs(pivot) > 1e-12)) return undefined;
  const x = qr.solve(Matrix.columnVector(values.flatMap(({ re, im }) => [re, im]))).to1DArray();
  return rows[0].map((_, i) => cx.of(x[2 * i], x[2 * i + 1]));
}
