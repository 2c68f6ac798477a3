// A connector at the near end of a cable reflects a little, and that echo beats with the antenna's reflection.
// The ripple can move a broad dip by several MHz. An antenna cannot answer before the wave reaches it, so whatever
// arrives earlier than its first reflection is not the antenna's, and can be taken out.
import { type Complex, type ComplexArray, cx, highest, steps } from '@beambench/kernel';

/** In units of 1/span: the step of the search, and how far ahead of the antenna an echo can be told from it. */
const [STEP, CLEARANCE] = [0.5, 4];
const MOST_STEPS = 500;
/** A smaller echo is harmless, and a larger one may be the antenna. */
const [LEAST_ECHO, MOST_ECHO] = [0.002, 0.12];

/** The trace without its strongest early echo. It is unchanged if there is none, as after a good calibration. */
export function withoutEcho(frequenciesHz: Float64Array, trace: ComplexArray): ComplexArray {
  const [firstHz, lastHz] = [frequenciesHz[0], frequenciesHz[frequenciesHz.length - 1]];
  const places = frequenciesHz.map((hz) => (hz - firstHz) / (lastHz - firstHz) - 0.5);
  const delay = typicalDelay(places, trace);
  if (!(delay > CLEARANCE && delay < STEP * MOST_STEPS && places.length > 4 * delay)) return trace;

  const window = places.map((x) => Math.cos(Math.PI * x) ** 4);
  const delays = steps(-2, delay + 2, STEP);
  const sizes = delays.map((one) => cx.abs(project(places, trace, window, one, 0)));
  const antenna = delays[sizes.findIndex((size) => size > highest(sizes) / 2)];
  const peaks = [...delays.keys()].filter(
    (i) => delays[i] < antenna - CLEARANCE && sizes[i] > sizes[i - 1] && sizes[i] >= sizes[i + 1],
  );
  const peak = peaks.sort((a, b) => sizes[b] - sizes[a]).at(0);
  if (peak === undefined || sizes[peak] < LEAST_ECHO || sizes[peak] > MOST_ECHO) return trace;

  const [before, top, after] = sizes.subarray(peak - 1, peak + 2).map(Math.log);
  const echoDelay = delays[peak] + (STEP * (before - after)) / (2 * (before - 2 * top + after));
  const [level, slope] = [0, 1].map((power) => project(places, trace, window, echoDelay, power));
  return cx.toArray(
    Array.from(places, (x, i) => {
      const echo = cx.mul(cx.add(level, cx.scale(slope, x)), cx.polar(1, -2 * Math.PI * echoDelay * x));
      // Any lossless step in a line turns Γ into (e + Γ)/(1 + e*Γ), but for a phase. This undoes it.
      const seen = cx.at(trace, i);
      return cx.div(cx.sub(seen, echo), cx.sub(cx.of(1), cx.mul(cx.conj(echo), seen)));
    }),
  );
}

/** The median group delay, in cycles for each unit of `places`. */
export function typicalDelay(places: Float64Array, trace: ComplexArray): number {
  const delays = places.subarray(1).map((x, i) => {
    const turnRad = cx.arg(cx.mul(cx.at(trace, i), cx.conj(cx.at(trace, i + 1))));
    return turnRad / (2 * Math.PI * (x - places[i]));
  });
  return delays.sort()[delays.length >> 1];
}

/** The c for which c·x^power·e^(−j2π·delay·x) best fits the trace. */
function project(
  places: Float64Array,
  { re, im }: ComplexArray,
  window: Float64Array,
  delay: number,
  power: number,
): Complex {
  let [real, imaginary, norm] = [0, 0, 0];
  places.forEach((x, i) => {
    const basis = power === 0 ? 1 : x;
    const [cos, sin] = [Math.cos(2 * Math.PI * delay * x), Math.sin(2 * Math.PI * delay * x)];
    real += window[i] * basis * (re[i] * cos - im[i] * sin);
    imaginary += window[i] * basis * (re[i] * sin + im[i] * cos);
    norm += window[i] * basis * basis;
  });
  return cx.of(real / norm, imaginary / norm);
}

/** An antenna's own delay, away from its resonances, is shorter than this. */
const LEAST_CABLE_DELAY_S = 3e-9;

/** The trace as if a long cable were not there, but for a fixed turn; or nothing, if there is no such cable. */
export function withoutCable(frequenciesHz: Float64Array, trace: ComplexArray): ComplexArray | undefined {
  const delayS = typicalDelay(frequenciesHz, trace);
  if (!(delayS > LEAST_CABLE_DELAY_S)) return undefined;
  return cx.toArray(
    Array.from(frequenciesHz, (hz, i) => cx.mul(cx.at(trace, i), cx.polar(1, 2 * Math.PI * hz * delayS))),
  );
}
