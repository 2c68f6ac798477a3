// The field between samples. Evenly spaced elements make it a polynomial in z = exp(j2πdu).
import { centreOf, currentOf, elementPower, elements, groups, order, sizes, spacing } from './model';

const MOST_ELEMENTS = 256;
const GOLDEN = 0.6180339887498949;
/** Leaves a top's level within 1e-9 dB. */
const SECTIONS = 24;

const weightRe = new StaticArray<f64>(MOST_ELEMENTS);
const weightIm = new StaticArray<f64>(MOST_ELEMENTS);

/** Steers the current order to u₀ (Avser 2015, eq. 3.14). */
export function aimPolynomial(u0: f64): void {
  // The steering phasor turns by a fixed angle for each half-spacing; the phase common to all groups is dropped.
  const turnRe = Math.cos(Math.PI * spacing * u0),
    turnIm = -Math.sin(Math.PI * spacing * u0);
  let re: f64 = 1,
    im: f64 = 0;
  for (let position = 0, start = 0, turned = -elements; position < groups; position++) {
    const kind = order[position];
    const centre = centreOf(start, kind);
    for (; turned < centre; turned++) {
      const next = re * turnRe - im * turnIm;
      im = re * turnIm + im * turnRe;
      re = next;
    }
    const current = currentOf(centre, kind);
    for (const end = start + sizes[kind]; start < end; start++) {
      weightRe[start] = current * re;
      weightIm[start] = current * im;
    }
  }
}

function arrayPower(u: f64): f64 {
  const zRe = Math.cos(2 * Math.PI * spacing * u),
    zIm = Math.sin(2 * Math.PI * spacing * u);
  let re: f64 = 0,
    im: f64 = 0;
  for (let n = elements - 1; n >= 0; n--) {
    const next = re * zRe - im * zIm + weightRe[n];
    im = re * zIm + im * zRe + weightIm[n];
    re = next;
  }
  return re * re + im * im;
}

function power(u: f64): f64 {
  return arrayPower(u) * elementPower(u);
}

/** The array factor at the horizon, seen through the element as it is at `u`, just inside. */
export function horizonBound(u: f64, horizon: f64): f64 {
  return Math.sqrt(arrayPower(horizon) * elementPower(u));
}

/** The highest field from `a` to `b`, by golden section. */
export function highestBetween(a: f64, b: f64): f64 {
  const atEnds = max(power(a), power(b));
  let inner = a + GOLDEN * (b - a);
  let highest = power(inner);
  for (let i = 0; i < SECTIONS; i++) {
    const trial = b + GOLDEN * (a - b);
    const value = power(trial);
    if (value > highest) {
      b = inner;
      inner = trial;
      highest = value;
    } else {
      a = b;
      b = trial;
    }
  }
  return Math.sqrt(max(highest, atEnds));
}
