import { cx, seededRandom } from '@beambench/kernel';

const { add, div, mul, of, sub } = cx;

/** Two-ports as [S11, S21, S12, S22]. */
export const STANDARDS = {
  short: [of(-1), of(0), of(0), of(0)],
  open: [of(1), of(0), of(0), of(0)],
  load: [of(0), of(0), of(0), of(0)],
  thru: [of(0), of(1), of(1), of(0)],
};
export const AMPLIFIER = [of(0.3, -0.2), of(1.1, 0.9), of(0.02, 0.05), of(-0.4, 0.1)];

/** An analyser with hidden errors that turn with frequency. It gives a device's raw sweep, from the flow graph. */
export function errorBox(seed: number, leakage = 0) {
  const random = seededRandom(seed);
  const terms = [0.1, 0.2, 0.7, 0.15, 0.8, leakage].map((size) => {
    const [phaseRad, delayS] = [7 * random.uniform(), 3e-9 * random.uniform()];
    return (hz) => cx.polar(size, phaseRad - 2 * Math.PI * hz * delayS);
  });
  return ([s11, s21, s12, s22], frequenciesHz) => {
    const points = Array.from(frequenciesHz, (hz) => {
      const [e00, e11, e10e01, e22, e10e32, e30] = terms.map((term) => term(hz));
      const delta = sub(mul(s11, s22), mul(s21, s12));
      const loops = add(sub(sub(of(1), mul(e11, s11)), mul(e22, s22)), mul(mul(e11, e22), delta));
      return [
        add(e00, div(mul(e10e01, sub(s11, mul(e22, delta))), loops)),
        add(e30, div(mul(e10e32, s21), loops)),
      ];
    });
    return { s11: cx.toArray(points.map(([m11]) => m11)), s21: cx.toArray(points.map(([, m21]) => m21)) };
  };
}

/** The farthest that a trace is from these values, which repeat. */
export function worstOff(trace, ...values) {
  return Math.max(...trace.re.map((_, i) => cx.abs(sub(cx.at(trace, i), values[i % values.length]))));
}
