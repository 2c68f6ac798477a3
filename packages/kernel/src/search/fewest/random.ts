// Groups of mixed sizes: anneal at one shifter fewer than the best so far, on each aperture in turn.
import { lowest } from '../../numbers.js';
import type { Random } from '../../random.js';
import { amplitudeToDb } from '../../units.js';
import { sineOf } from '../beam-goal.js';
import { type Meter, rounds, tolerance } from '../budget.js';
import { MOST_ELEMENTS, neighbour, randomOrder, waysToFill } from '../groups.js';
import { type Problem, toProblem } from '../problem.js';
import { type Condition, runningField, startWalker, temperaturesFor } from '../running-field.js';
import {
  type Aperture,
  beamwidthOf,
  designWith,
  type Solution,
  solutionOf,
  type Spec,
} from './specification.js';

const MOST_SIZES = 16;
const MOVES_PER_SHIFTER = { first: 50, longest: 5000 };
/** Half of the apertures drop out after each round, down to this many. */
const FINALISTS = 3;

/** An aperture, and how near it last came. It gains an element if its groups leave the beam too wide. */
interface Entrant extends Omit<Aperture, 'elements'> {
  elements: number;
  sllDb: number;
  /** The lowest level at which a design has failed the full test, with that many shifters. */
  readonly refused: Map<number, number>;
}

export async function fewestRandom(
  spec: Spec,
  apertures: readonly Aperture[],
  meter: Meter,
  random: Random,
): Promise<Solution | undefined> {
  let entrants = apertures.map((aperture): Entrant => ({ ...aperture, sllDb: 0, refused: new Map() }));
  let best: Solution | undefined;

  async function attempt(
    entrant: Entrant,
    shifters: number,
    movesEach: number,
  ): Promise<Solution | undefined> {
    const problem = problemFor(spec, entrant, shifters);
    entrant.sllDb = Infinity;
    if (!problem) return undefined;
    const { order, highest } = await lowestOrder(
      problem,
      conditionsOf(spec),
      movesEach * shifters,
      meter,
      random,
    );
    entrant.sllDb = amplitudeToDb(highest);
    if (entrant.sllDb > Math.min(spec.sllLimitDb, (entrant.refused.get(shifters) ?? 0) - 0.01))
      return undefined;
    const design = designWith(spec, entrant, { kind: 'grouped', order, excitation: spec.excitation });
    if (beamwidthOf(design, spec) > spec.beamwidthDeg) {
      entrant.elements = problem.elements + 1;
      return undefined;
    }
    entrant.refused.set(shifters, entrant.sllDb);
    return solutionOf(design, spec);
  }

  for (const movesEach of rounds(MOVES_PER_SHIFTER.first, MOVES_PER_SHIFTER.longest)) {
    const movesBefore = meter.moves();
    for (const entrant of entrants) {
      // Strides grow while they succeed, and the first failure sends them back to one.
      for (let stride = 1; !meter.isSpent();) {
        const shifters = Math.max(2, (best?.shifters ?? entrant.elements + 1) - stride);
        const found = shifters === best?.shifters ? undefined : await attempt(entrant, shifters, movesEach);
        if (!found && stride === 1) break;
        best = found ?? best;
        stride = found ? Math.min(2 * stride, Math.ceil(shifters / 4)) : 1;
      }
    }
    if (meter.isSpent() || meter.moves() === movesBefore) break;
    const kept = best ? Math.max(FINALISTS, Math.ceil(entrants.length / 2)) : entrants.length;
    entrants = entrants.toSorted((a, b) => a.sllDb - b.sllDb || 0).slice(0, kept);
    // With no design yet, it may be the yield that is short, and more channels help that.
    if (!best) for (const entrant of entrants) entrant.elements = Math.ceil(1.1 * entrant.elements);
  }
  return best;
}

/** With the fewest elements, from the aperture's own up, that the sizes can be made to add up to. */
function problemFor(spec: Spec, aperture: Aperture, shifters: number): Problem | undefined {
  const largest = Math.ceil((2 * aperture.elements) / shifters);
  const usual = Array.from({ length: Math.min(largest, MOST_SIZES) }, (_, i) => largest - i);
  const sizes = spec.sizes ?? usual;
  const most = Math.min(
    MOST_ELEMENTS,
    Math.floor(MOST_ELEMENTS / aperture.spacing),
    aperture.elements + lowest(sizes) + 2,
  );
  const elements = waysToFill({ elements: most, shifters, sizes })[shifters].findIndex(
    (ways, count) => ways > 0 && count >= aperture.elements,
  );
  if (elements < 0) return undefined;
  return toProblem({
    groups: { elements, shifters, sizes },
    spacingWavelengths: aperture.spacing,
    taper: { kind: 'raised-cosine', edge: aperture.edge },
    element: spec.element,
    excitation: spec.excitation,
  });
}

/** The widest scan at each end of the band, and broadside. */
function conditionsOf({ bandHz, frequencyHz, scanDeg, steering }: Spec): Condition[] {
  const scales = [...new Set(bandHz.map((hz) => hz / frequencyHz))].reverse();
  const scanned = scales.map((scale) => ({
    scale,
    aim: Math.min(1, sineOf(scanDeg) / (steering === 'phase' ? scale : 1)),
  }));
  return [...scanned, { scale: scales[0], aim: 0 }];
}

/** One round of cooling. The order is in sizes. */
async function lowestOrder(
  problem: Problem,
  conditions: readonly Condition[],
  moves: number,
  meter: Meter,
  random: Random,
): Promise<{ order: number[]; highest: number }> {
  const walker = startWalker(
    conditions.map((condition) => runningField(problem, condition)),
    randomOrder(problem, random),
  );
  const temperatures = temperaturesFor(problem.shifters);
  let best = { kinds: walker.order(), highest: walker.highest() };
  await meter.run(Math.min(moves, 10 * problem.orders), (fraction) => {
    walker.offer(
      neighbour(problem, walker.order(), random),
      tolerance(temperatures, fraction, random.uniform()),
    );
    if (walker.highest() < best.highest) best = { kinds: walker.order(), highest: walker.highest() };
  });
  return { order: best.kinds.map((kind) => problem.sizes[kind]), highest: best.highest };
}
