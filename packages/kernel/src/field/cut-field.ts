import type { Beam } from '../array/beam.js';
import { elementField } from '../array/element.js';
import { elementCurrents } from '../array/feed-matrix.js';
import { requireKnownPlane } from '../array/phased-array.js';
import { magnitudes } from '../complex.js';
import { radians } from '../units.js';
import type { FieldOptions } from './array-factor.js';
import { fieldOf } from './beam-field.js';

/** Up to here, one direction is summed sooner than it can be handed to WASM. */
const FEW_ELEMENTS = 128;

/** The size of the field, element included, as a function of sin θ in the plane of the scan. */
export interface CutField {
  readonly along: (sines: Float64Array) => Float64Array;
  readonly at: (sine: number) => number;
}

export function cutField(beam: Beam, options?: FieldOptions): CutField {
  requireKnownPlane(beam.array, beam.phiDeg ?? 0);
  const field = fieldOf(beam, options);
  const phi = radians(beam.phiDeg ?? 0);
  const [cos, sin] = [Math.cos(phi), Math.sin(phi)];
  const along = (sines: Float64Array): Float64Array => {
    const [u, v] = [new Float64Array(sines.length), new Float64Array(sines.length)];
    for (let i = 0; i < sines.length; i++) {
      u[i] = sines[i] * cos;
      v[i] = sines[i] * sin;
    }
    return magnitudes(field({ u, v }));
  };
  const { element, elements, feed } = beam.array;
  if (element.kind === 'measured' || feed.elements > FEW_ELEMENTS || beam.distanceM !== undefined) {
    return { along, at: (sine) => along(Float64Array.of(sine))[0] };
  }

  const currents = elementCurrents(feed, beam.weights);
  const phasePerSine = elements.x.map((x, n) => 2 * Math.PI * (x * cos + elements.y[n] * sin));
  const at = (sine: number): number => {
    let re = 0;
    let im = 0;
    for (let n = 0; n < phasePerSine.length; n++) {
      const c = Math.cos(phasePerSine[n] * sine);
      const s = Math.sin(phasePerSine[n] * sine);
      re += currents.re[n] * c - currents.im[n] * s;
      im += currents.re[n] * s + currents.im[n] * c;
    }
    return Math.sqrt(re * re + im * im) * elementField(element, sine * cos, sine * sin);
  };
  return { along, at };
}
