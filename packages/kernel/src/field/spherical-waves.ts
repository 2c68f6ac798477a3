// The field at a finite range. Each element is a point source with its own far-field pattern, so the probe may be in
// the array's near field, but not in an element's.
import { cosExponentOf, cosField } from '../array/element.js';
import type { PhasedArray, Positions } from '../array/phased-array.js';
import { type ComplexArray, complexArray } from '../complex.js';
import * as cx from '../cx.js';
import { InputError } from '../errors.js';
import { highest, lowest } from '../numbers.js';
import { SPEED_OF_LIGHT_M_PER_S } from '../units.js';
import type { Directions } from './directions.js';
import { ownPattern } from './measured-field.js';

/** Elements times directions: about a minute. */
const MOST_TERMS = { formula: 1e9, measured: 1e8 };
/** Between the probe and the outermost element, at their closest. */
const CLEARANCE_WAVELENGTHS = 1;

/** An element's field towards the probe, as seen from that element. */
type ElementPattern = (u: number, v: number, isBehind: boolean) => cx.Complex;

/** Midway between the outermost elements, in wavelengths. A range's distance is counted from here. */
function centreOf({ x, y }: Positions): { x: number; y: number } {
  return { x: (highest(x) + lowest(x)) / 2, y: (highest(y) + lowest(y)) / 2 };
}

/** The least distance at which a probe can go round the array: a wavelength beyond its outermost element. */
function leastDistanceM({ elements, frequencyHz }: PhasedArray): number {
  const centre = centreOf(elements);
  const radius = highest(elements.x.map((x, n) => Math.hypot(x - centre.x, elements.y[n] - centre.y)));
  return ((radius + CLEARANCE_WAVELENGTHS) * SPEED_OF_LIGHT_M_PER_S) / frequencyHz;
}

/** Refuses a probe inside the array. No distance is the far field, and passes. */
export function checkDistance(array: PhasedArray, distanceM: number | undefined): void {
  if (distanceM === undefined) return;
  if (!Number.isFinite(distanceM))
    throw new InputError(`the distance must be a number of metres, not ${distanceM}`);
  const leastM = leastDistanceM(array);
  if (distanceM < leastM) {
    throw new InputError(
      `a distance of ${distanceM} m puts the probe inside the array; it must be at least ${Math.ceil(1000 * leastM) / 1000} m from the array's centre`,
    );
  }
}

/**
 * Σ Iₙ·Eₙ(r̂ₙ)·(R/rₙ)·exp(−j2π(rₙ − R)), for a probe at R from the array's centre, and at rₙ in the direction r̂ₙ
 * from element n. The factor exp(−j2πR)/R that all share is left out, so this tends to the far field as R grows.
 * The probe takes in every element alike.
 */
export function sphericalWaves(
  array: PhasedArray,
  currents: ComplexArray,
  distanceM: number,
): (directions: Directions) => ComplexArray {
  checkDistance(array, distanceM);
  const range = (distanceM * array.frequencyHz) / SPEED_OF_LIGHT_M_PER_S;
  const centre = centreOf(array.elements);
  const sources = Array.from(currents.re.keys())
    .filter((n) => currents.re[n] !== 0 || currents.im[n] !== 0)
    .map((n) => ({
      x: array.elements.x[n] - centre.x,
      y: array.elements.y[n] - centre.y,
      current: cx.at(currents, n),
      pattern: patternOf(array, n),
    }));
  const most = array.element.kind === 'measured' ? MOST_TERMS.measured : MOST_TERMS.formula;

  return ({ u, v, isBehind }) => {
    if (sources.length * u.length > most) {
      throw new InputError(
        `${sources.length} elements in ${u.length} directions is past the limit of ${most.toExponential()} terms at a finite distance; ask for fewer directions, or for the far field`,
      );
    }
    const field = complexArray(u.length);
    for (const { x, y, current, pattern } of sources) {
      for (let i = 0; i < u.length; i++) {
        // (r² − R²)/R gives r − R without taking one large number from another.
        const excess = (x * x + y * y) / range - 2 * (x * u[i] + y * v[i]);
        const stretch = Math.sqrt(1 + excess / range);
        const turns = centre.x * u[i] + centre.y * v[i] - excess / (1 + stretch);
        const own = pattern((u[i] - x / range) / stretch, (v[i] - y / range) / stretch, isBehind?.[i] === 1);
        const term = cx.mul(cx.mul(current, own), cx.polar(1 / stretch, 2 * Math.PI * turns));
        field.re[i] += term.re;
        field.im[i] += term.im;
      }
    }
    return field;
  };
}

/** With its phase counted from the element itself. */
function patternOf({ element, elements }: PhasedArray, n: number): ElementPattern {
  if (element.kind !== 'measured') {
    const [exponent, hasBack] = [cosExponentOf(element), element.kind === 'isotropic'];
    return (u, v, isBehind) => cx.of(isBehind && !hasBack ? 0 : cosField(exponent, u, v));
  }
  const at = ownPattern(element, n);
  if (element.origin === 'antenna') return at;
  return (u, v, isBehind) =>
    cx.mul(at(u, v, isBehind), cx.polar(1, -2 * Math.PI * (elements.x[n] * u + elements.y[n] * v)));
}
