import type { Beam } from '../array/beam.js';
import type { ArrayDesign } from '../array/design.js';
import { elementCurrents } from '../array/feed-matrix.js';
import { layOutElements } from '../array/phased-array.js';
import { magnitudes, totalPower } from '../complex.js';
import * as cx from '../cx.js';
import { InputError } from '../errors.js';
import { scatteringAt } from '../interpolate.js';
import { highest } from '../numbers.js';
import { amplitudeToDb } from '../units.js';

/** An element driven this weakly, beside the strongest, is a load: it has no reflection to speak of. */
const UNDRIVEN = 1e-6;

export interface ActiveReflection {
  /** Γₘ = Σₙ Sₘₙ·aₙ / aₘ for each element; null for one that is not driven. */
  readonly antennas: readonly (cx.Complex | null)[];
  readonly worstDb: number;
  /** All the power that comes back, over all that goes in. */
  readonly totalDb: number;
}

/** What comes back from the elements while they form a beam. The feed is taken to absorb it. */
export function activeReflection(design: ArrayDesign, { array, weights }: Beam): ActiveReflection {
  if (!design.coupling)
    throw new InputError('active reflection needs a coupling matrix: give the array "coupling"');
  const { network } = design.coupling;
  const incident = elementCurrents(layOutElements(design, array.frequencyHz).feed, weights);
  const ports = design.coupling.ports ?? Array.from(incident.re, (_, n) => n + 1);
  const s = scatteringAt(network, array.frequencyHz);
  const returned = ports.map((to) =>
    ports.map((from, n) => cx.mul(s[(to - 1) * network.ports + from - 1], cx.at(incident, n))).reduce(cx.add),
  );
  const sizes = magnitudes(incident);
  const strongest = highest(sizes);
  const reflections = returned.map((wave, m) =>
    sizes[m] > UNDRIVEN * strongest ? cx.div(wave, cx.at(incident, m)) : null,
  );
  return {
    antennas: reflections,
    worstDb: amplitudeToDb(highest(reflections.map((gamma) => (gamma ? cx.abs(gamma) : 0)))),
    totalDb: amplitudeToDb(Math.sqrt(totalPower(cx.toArray(returned)) / totalPower(incident))),
  };
}
