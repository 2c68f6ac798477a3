// Ripple of one period, from a mismatched cable or a stale calibration, can move a broad dip by several MHz.
// Between the dips an antenna's own trace is smooth, so there the ripple can be measured, and then taken out of all.
import { type Complex, type ComplexArray, cx, highest, steps } from '@beambench/kernel';
import { typicalDelay } from './echo.js';
import { dot } from '../channels/vectors.js';

export interface Hollow {
  readonly frequencyHz: number;
  readonly widthHz: number;
}

/** In cycles over the sweep. Slower ripple cannot be told from the baseline. */
const CYCLES = { least: 5, most: 100, step: 0.5 };
const BASELINE_TERMS = 5;
/** Ripple is believed if it is this share of all that the dips and the noise leave unexplained. */
const EXPLAINED = 0.75;
/** The RMS, in |S|², below which wrinkles are harmless. */
const HARMLESS = 0.003;
const LEAST_POINTS = 100;

/**
 * A wave w = c·e^(−j2π·cycles·x) enters the trace S as S + w·carrier: it is an echo, a ripple in the gain, or what
 * the port sends back to the antenna. Between the dips, all three look alike.
 */
const CARRIERS: readonly ((s: Complex) => Complex)[] = [() => cx.of(1), (s) => s, (s) => cx.mul(s, s)];

type Basis = readonly Float64Array[];

/** The trace without its ripple, for each way in which one could explain its wrinkles. `noise` is that of |S|². */
export function withoutRipple(
  frequenciesHz: Float64Array,
  trace: ComplexArray,
  dips: readonly Hollow[],
  noise: number,
): ComplexArray[] {
  const { length } = frequenciesHz;
  if (length < LEAST_POINTS) return [];
  const [firstHz, lastHz] = [frequenciesHz[0], frequenciesHz[length - 1]];
  const places = frequenciesHz.map((hz) => (hz - firstHz) / (lastHz - firstHz) - 0.5);
  const basis = smoothBasis(frequenciesHz, places, dips);
  const wrinkles = rest(
    trace.re.map((re, i) => re * re + trace.im[i] ** 2),
    basis,
  );
  const unexplained = dot(wrinkles, wrinkles) - length * noise ** 2;
  if (unexplained < length * Math.max(HARMLESS, noise / 2) ** 2) return [];

  const tried = steps(CYCLES.least, Math.min(CYCLES.most, length / 4), CYCLES.step);
  const strengths = strengthsOf(wrinkles, places, tried.length);
  const seenCycles = tried[strengths.indexOf(highest(strengths))];
  // Off resonance S turns with the cable's delay, and what is seen is the wave's beat with that.
  const delay = typicalDelay(places, trace);
  const values = Array.from(places, (_, i) => cx.at(trace, i));
  return CARRIERS.flatMap((carrier, order) => {
    // |S + w·carrier|² − |S|² ≈ 2·Re(w·carrier·S*), which is linear in c.
    const weights = cx.toArray(values.map((s) => cx.scale(cx.mul(carrier(s), cx.conj(s)), 2)));
    const fitAt = (cycles: number): Wave => fitWave(wrinkles, weights, places, cycles, basis);
    return (order === 1 ? [1] : [1, -1])
      .map((sign) => bestNear(fitAt, sign * seenCycles + (1 - order) * delay))
      .filter(({ explained }) => explained > EXPLAINED * unexplained)
      .map(({ size, cycles }) =>
        cx.toArray(
          values.map((s, i) => {
            const wave = cx.mul(size, cx.polar(1, -2 * Math.PI * cycles * places[i]));
            return cx.sub(s, cx.mul(wave, carrier(s)));
          }),
        ),
      );
  });
}

/** What is left of `values` once the orthonormal `basis` has taken its share. */
function rest(values: Float64Array, basis: Basis): Float64Array {
  const left = values.slice();
  for (const unit of basis) {
    const share = dot(left, unit);
    for (let i = 0; i < left.length; i++) left[i] -= share * unit[i];
  }
  return left;
}

/** Spans a smooth baseline, and each dip with small changes to its place, width and skew. */
function smoothBasis(frequenciesHz: Float64Array, places: Float64Array, dips: readonly Hollow[]): Basis {
  const shapes = [
    ...Array.from({ length: BASELINE_TERMS }, (_, power) => places.map((x) => x ** power)),
    ...dips.flatMap(({ frequencyHz, widthHz }) => {
      const offsets = frequenciesHz.map((hz) => (2 * (hz - frequencyHz)) / widthHz);
      return [1, 2, 3].flatMap((order) => {
        const even = offsets.map((x) => (1 + x * x) ** -order);
        return [even, even.map((value, i) => value * offsets[i])];
      });
    }),
  ];
  const basis: Float64Array[] = [];
  for (const shape of shapes) {
    const left = rest(shape, basis);
    const size = Math.sqrt(dot(left, left));
    if (size > 1e-9) basis.push(left.map((value) => value / size));
  }
  return basis;
}

/** The power of the wrinkles at the first `count` of `CYCLES`. Each point's wave is the last one, turned by a step. */
function strengthsOf(wrinkles: Float64Array, places: Float64Array, count: number): Float64Array {
  const [re, im] = [new Float64Array(count), new Float64Array(count)];
  const { mul, polar } = cx;
  places.forEach((x, i) => {
    const turn = polar(1, 2 * Math.PI * CYCLES.step * x);
    let wave = polar(wrinkles[i], 2 * Math.PI * CYCLES.least * x);
    for (let n = 0; n < count; n++, wave = mul(wave, turn)) {
      re[n] += wave.re;
      im[n] += wave.im;
    }
  });
  return re.map((real, n) => real * real + im[n] * im[n]);
}

interface Wave {
  readonly cycles: number;
  readonly size: Complex;
  /** The fall in the sum of squares. */
  readonly explained: number;
}

/** The c for which Re(w·weights) best fits the wrinkles. */
function fitWave(
  wrinkles: Float64Array,
  { re, im }: ComplexArray,
  places: Float64Array,
  cycles: number,
  basis: Basis,
): Wave {
  const [real, imaginary] = [new Float64Array(re.length), new Float64Array(re.length)];
  for (let i = 0; i < re.length; i++) {
    const cos = Math.cos(2 * Math.PI * cycles * places[i]);
    const sin = Math.sin(2 * Math.PI * cycles * places[i]);
    real[i] = re[i] * cos + im[i] * sin;
    imaginary[i] = im[i] * cos - re[i] * sin;
  }
  const [u, v] = [rest(real, basis), rest(imaginary, basis)];
  const [uu, uv, vv, wu, wv] = [dot(u, u), dot(u, v), dot(v, v), dot(wrinkles, u), dot(wrinkles, v)];
  const [a, b] = [wu * vv - wv * uv, wv * uu - wu * uv].map((value) => value / (uu * vv - uv * uv));
  return { cycles, size: cx.of(a, -b), explained: a * wu + b * wv || 0 };
}

/** By a coarse scan, since each over-coupled resonance adds a turn, and then the top of a parabola. */
function bestNear(fitAt: (cycles: number) => Wave, cycles: number): Wave {
  let best = [...steps(-1.5, 1.5, 0.5)]
    .map((offset) => fitAt(cycles + offset))
    .reduce((a, b) => (b.explained > a.explained ? b : a));
  const step = 0.2;
  const [before, after] = [-step, step].map((offset) => fitAt(best.cycles + offset).explained);
  const bend = before - 2 * best.explained + after;
  if (bend < 0) best = fitAt(best.cycles + (step * (before - after)) / (2 * bend));
  return best;
}
