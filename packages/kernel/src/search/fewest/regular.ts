// Uniform groups and interwoven networks. Each has so few choices that they can be tried in rising number of shifters.
import type { ArrayDesign } from '../../array/design.js';
import { radians } from '../../units.js';
import { letOthersRun } from '../budget.js';
import {
  type Aperture,
  beamwidthOf,
  designWith,
  roughSllDb,
  type Solution,
  solutionOf,
  type Spec,
  totalLossDb,
} from './specification.js';

const MOST_SHIFTERS = 512;
const MOST_ELEMENTS = 1024;
const USUAL_SIZES = Array.from({ length: 32 }, (_, i) => i + 1);
const ELEMENTS_PER_OUTPUT = [1, 2, 3, 4];
/** Random errors average out over more channels, so a yield may need a larger aperture than the beamwidth does. */
const GROWTH_FOR_YIELD = [1, 1.1, 1.2, 1.35, 1.5, 1.75, 2, 2.5, 3];
/** τ and α, from the thesis's choice (Avser 2015, §4.2.1). */
const COUPLERS = { start: [0.79, 0.78], least: [0.3, 0.05], most: [1, 1], strides: [0.08, 0.04, 0.02, 0.01] };
/** Scans between the few that the optimiser looks at may be a little worse. */
const MARGIN_DB = 0.05;

/** One way to build the aperture, at some number of shifters. */
interface Candidate {
  readonly shifters: number;
  readonly solve: () => Solution | undefined;
}

/** Of those with the fewest shifters that work, the one that loses least. */
async function fewestOf(
  candidates: readonly Candidate[],
  signal?: AbortSignal,
): Promise<Solution | undefined> {
  let best: Solution | undefined;
  for (const { shifters, solve } of candidates.toSorted((a, b) => a.shifters - b.shifters)) {
    if (shifters > (best?.shifters ?? Infinity) || signal?.aborted) break;
    const found = solve();
    if (found && found.totalLossDb < (best?.totalLossDb ?? Infinity) - 1e-9) best = found;
    await letOthersRun();
  }
  return best;
}

/** The numbers of sub-arrays of `size` elements that are worth trying: none, if the scan reaches a grating lobe's equal. */
function countsFor(spec: Spec, { spacing, elements }: Aperture, size: number): number[] {
  if (2 * size * spacing * Math.sin(radians(spec.scanDeg)) >= 1) return [];
  // A taper sampled coarsely can give a beam a little narrower, or wider, than the aperture's own.
  const least = Math.max(2, Math.floor((0.97 * elements) / size));
  const grown = (spec.yield ? GROWTH_FOR_YIELD : [1]).map((growth) => Math.ceil((growth * elements) / size));
  return [...new Set([least, least + 1, least + 2, ...grown])].filter(
    (count) => count >= least && count <= MOST_SHIFTERS && count * size <= MOST_ELEMENTS,
  );
}

export function fewestUniform(
  spec: Spec,
  apertures: readonly Aperture[],
  signal?: AbortSignal,
): Promise<Solution | undefined> {
  const candidates = apertures.flatMap((aperture) =>
    (spec.sizes ?? USUAL_SIZES).flatMap((size) =>
      countsFor(spec, aperture, size).map((shifters): Candidate => {
        const feed = {
          kind: 'grouped',
          order: Array<number>(shifters).fill(size),
          excitation: spec.excitation,
        } as const;
        return { shifters, solve: () => solutionOf(designWith(spec, aperture, feed), spec) };
      }),
    ),
  );
  return fewestOf(candidates, signal);
}

export function fewestInterwoven(
  spec: Spec,
  apertures: readonly Aperture[],
  signal?: AbortSignal,
): Promise<Solution | undefined> {
  const candidates = apertures.flatMap((aperture) =>
    ELEMENTS_PER_OUTPUT.flatMap((antennasPerOutput) =>
      countsFor(spec, aperture, 2 * antennasPerOutput).map((inputs): Candidate => {
        const designAt = ([tau, alpha]: readonly number[]): ArrayDesign =>
          designWith(spec, aperture, { kind: 'interwoven', inputs, tau, alpha, antennasPerOutput });
        return { shifters: inputs, solve: () => tuneCouplers(designAt, spec) };
      }),
    ),
  );
  return fewestOf(candidates, signal);
}

/** Finds the τ and α with the most to spare, and then spends that on a lower loss. */
function tuneCouplers(
  designAt: (couplers: readonly number[]) => ArrayDesign,
  spec: Spec,
): Solution | undefined {
  // The couplers hardly move the beamwidth.
  if (beamwidthOf(designAt(COUPLERS.start), spec) > 1.05 * spec.beamwidthDeg) return undefined;
  const limitDb = spec.sllLimitDb - MARGIN_DB;
  const excessDb = (couplers: readonly number[], toBeat: number): number => {
    const design = designAt(couplers);
    const overSll = roughSllDb(design, spec, limitDb + toBeat) - limitDb;
    if (overSll >= toBeat) return overSll;
    const over = [
      totalLossDb(design, spec) - spec.lossLimitDb,
      10 * (beamwidthOf(design, spec) - spec.beamwidthDeg),
    ];
    return Math.max(overSll, ...over.filter((excess) => excess > 0));
  };
  const safest = descend(excessDb, COUPLERS.start);
  const solution = solutionOf(designAt(safest), spec);
  if (!solution) return undefined;

  const lossDb = (couplers: readonly number[], toBeat: number): number => {
    const own = totalLossDb(designAt(couplers), spec);
    return own < toBeat && excessDb(couplers, 1e-9) <= 0 ? own : Infinity;
  };
  const leanest = descend(lossDb, safest);
  const between = [1, 0.5].map((share) =>
    safest.map((from, i) => hundredths(from + share * (leanest[i] - from))),
  );
  for (const couplers of between) {
    const leaner = solutionOf(designAt(couplers), spec);
    if (leaner) return leaner;
  }
  return solution;
}

const hundredths = (value: number): number => Math.round(100 * value) / 100;
const COMPASS = [-1, 0, 1]
  .flatMap((a) => [-1, 0, 1].map((b) => [a, b]))
  .filter(([a, b]) => a !== 0 || b !== 0);

/** Compass search. `cost` may stop short once it knows that it is not below `toBeat`. */
function descend(
  cost: (point: readonly number[], toBeat: number) => number,
  start: readonly number[],
): readonly number[] {
  let [point, value] = [start, cost(start, Infinity)];
  for (const stride of COUPLERS.strides) {
    for (let before = NaN; value !== before;) {
      before = value;
      for (const direction of COMPASS) {
        const next = point.map((own, i) =>
          Math.max(COUPLERS.least[i], Math.min(COUPLERS.most[i], hundredths(own + stride * direction[i]))),
        );
        const trial = cost(next, value);
        if (trial < value - 1e-3) [point, value] = [next, trial];
      }
    }
  }
  return point;
}
