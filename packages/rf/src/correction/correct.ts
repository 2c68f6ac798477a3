// From raw sweeps to the device's own S-parameters. Sweeps must be at the frequencies of the terms.
import { type Complex, type ComplexArray, complexArray, cx, InputError } from '@beambench/kernel';
import type { Network } from '../networks/network.js';
import type { ErrorTerms, ForwardSweep } from './error-terms.js';

const { add, at, div, mul, sub } = cx;
const ONE = cx.of(1);

export function overFrequency(
  { frequenciesHz }: Pick<ErrorTerms, 'frequenciesHz'>,
  value: (point: number) => Complex,
): ComplexArray {
  const trace = complexArray(frequenciesHz.length);
  for (let point = 0; point < frequenciesHz.length; point++)
    ({ re: trace.re[point], im: trace.im[point] } = value(point));
  return trace;
}

/** (m − e00) / e10e01 */
function reflected(terms: ErrorTerms, raw: ComplexArray, point: number): Complex {
  return div(sub(at(raw, point), at(terms.directivity, point)), at(terms.reflectionTracking, point));
}

/** (m − e30) / e10e32 */
function transmitted(terms: ErrorTerms, raw: ComplexArray, point: number): Complex {
  const { isolation, tracking } = transmissionOf(terms);
  return div(sub(at(raw, point), at(isolation, point)), at(tracking, point));
}

function transmissionOf({ transmission }: ErrorTerms): NonNullable<ErrorTerms['transmission']> {
  if (!transmission)
    throw new InputError('a one-port correction cannot correct transmission; make one with a thru');
  return transmission;
}

/** Γ = a / (1 + e11·a), with a = (m − e00) / e10e01. Exact for a one-port. */
export function correctReflection(terms: ErrorTerms, raw: ComplexArray): ComplexArray {
  return overFrequency(terms, (point) => {
    const a = reflected(terms, raw, point);
    return div(a, add(ONE, mul(at(terms.sourceMatch, point), a)));
  });
}

/**
 * The enhanced response, which is all that one sweep allows. Port 2's match e22 stays in it: it gives
 * S11 + S21·S12·e22 / (1 − S22·e22) for S11, and S21 / (1 − S22·e22) for S21.
 */
export function correctForward(terms: ErrorTerms, raw: ForwardSweep): ForwardSweep {
  const s11 = correctReflection(terms, raw.s11);
  const s21 = overFrequency(terms, (point) =>
    mul(transmitted(terms, raw.s21, point), sub(ONE, mul(at(terms.sourceMatch, point), at(s11, point)))),
  );
  return { s11, s21 };
}

/** All four parameters, from a sweep of the device and another of it turned round: the 12-term formulas, with both directions' terms alike. */
export function correctTwoPort(terms: ErrorTerms, forward: ForwardSweep, reversed: ForwardSweep): Network {
  const { frequenciesHz } = terms;
  const s = Array.from(frequenciesHz, (_, point) => {
    const [source, load] = [at(terms.sourceMatch, point), at(transmissionOf(terms).loadMatch, point)];
    const [n11, n22] = [forward, reversed].map(({ s11 }) => reflected(terms, s11, point));
    const [n21, n12] = [forward, reversed].map(({ s21 }) => transmitted(terms, s21, point));
    const [a, b] = [n11, n22].map((n) => add(ONE, mul(n, source)));
    const round = mul(load, mul(n21, n12));
    const determinant = sub(mul(a, b), mul(load, round));
    return [
      sub(mul(n11, b), round),
      mul(n12, sub(a, mul(n11, load))),
      mul(n21, sub(b, mul(n22, load))),
      sub(mul(n22, a), round),
    ].map((numerator) => div(numerator, determinant));
  });
  return { ports: 2, frequenciesHz, s: cx.toArray(s.flat()), z0Ohm: [50, 50] };
}
