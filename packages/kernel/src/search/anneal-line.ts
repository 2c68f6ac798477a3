import type { ArrayDesign } from '../array/design.js';
import type { GroupedFeed } from '../array/grouped.js';
import { buildArray } from '../array/phased-array.js';
import { requireCount } from '../errors.js';
import { maximumScanDeg, STEPS_PER_DEG } from '../metrics/beam-metrics.js';
import { seededRandom } from '../random.js';
import type { AnnealOptions } from './anneal-orders.js';
import { checkedLimits, type WeightLimits } from './beam-goal.js';
import { letOthersRun, rounds, startMeter, tolerance } from './budget.js';
import { createEngine, LAST_STEP } from './engine.js';
import { neighbour } from './groups.js';
import { minimise } from './minimise.js';
import { designOf, type OrderSearch, type Problem, toProblem } from './problem.js';
import { type Freedom, relaxedArray, type RelaxedArray, variableCount } from './relaxed-array.js';
import { scout } from './scout.js';
import { scanDegOf } from './search-orders.js';
import { checkSpacingRange, roundSpacings, type SpacingRange, spacingsOf } from './spacings.js';
import { beamSolver } from './synthesize.js';

const MOST_SHIFTERS = 128;
const USUAL_MOVES = 10_000;
/** In nepers. */
const TEMPERATURES = [0.04, 0.008] as const;
/** Every order gets a rough optimisation, and the few that come near the limit a fine one. */
const ROUGH = { samplesPerLobe: 4, sharpness: 4, iterations: 30 };
const FINE = { samplesPerLobe: 16, sharpness: [5, 7, 9], iterations: 120 };
/** In nepers: the rough cost counts every high lobe, and so overstates the highest by up to about this. */
const PROMISING = 0.14;
/** After this many iterations, an order must be within this many nepers of being taken. */
const HOPELESS = [
  [3, 0.25],
  [8, 0.1],
  [16, 0.03],
] as const;

/** The same aperture and groups as in an `OrderSearch`, with more that may change. */
export interface LineSearch extends Omit<OrderSearch, 'keep' | 'histogram'> {
  /** Gives each group a spacing of its own in this range. `spacingWavelengths` is then their mean. */
  readonly spacings?: SpacingRange;
  /** Scores each order with the best weights for the scan, which `synthesize` then gives. */
  readonly weights?: WeightLimits;
}

export interface LineDesign {
  readonly order: readonly number[];
  readonly spacingsWavelengths?: readonly number[];
  /** With weights, only the scans near this one have been tried: `synthesize` climbs the whole ladder. */
  readonly maxScanDeg: number | null;
}

/** An order, its variables, and its cost with them. */
interface State {
  readonly order: readonly number[];
  readonly x: Float64Array;
  readonly cost: number;
}

/**
 * Anneals the order, and for each one optimises the spacings and weights at a goal one step past the best scan so far.
 */
export async function annealLine(
  search: LineSearch,
  options: AnnealOptions<LineDesign> = {},
): Promise<{ best: LineDesign; orders: number; moves: number }> {
  const problem = toProblem(search);
  const freedom = freedomOf(problem, search);
  const random = seededRandom(options.seed ?? 1);
  const meter = startMeter(options, Math.min(USUAL_MOVES, 20 * problem.orders), () =>
    options.onProgress?.(best, meter.spent()),
  );
  const sizesOf = (order: readonly number[]): number[] => order.map((kind) => problem.sizes[kind]);
  const [first] = scout(createEngine(problem), problem);
  let state: State = {
    order: first.kinds,
    x: new Float64Array(variableCount(problem, freedom)),
    cost: Infinity,
  };
  let best = await measure(search, freedom, sizesOf(state.order), state.x, first.step, options.signal);
  let goal = goalBeyond(problem, freedom, best);

  function relax(order: readonly number[], bearable: number): State {
    const known = goal.seen.get(order.join());
    if (known) return known;
    // Half of what suited the neighbour still helps, and this frees spacings that had run up against their range.
    const x = state.x.map((value) => Math.max(-2, Math.min(2, value)) / 2);
    const cost = minimise(
      goal.rough(sizesOf(order), x, ROUGH.sharpness),
      x,
      (iteration, value) =>
        iteration < ROUGH.iterations &&
        !HOPELESS.some(([after, gap]) => iteration >= after && value > bearable + gap),
    );
    const relaxed = { order, x, cost };
    if (cost < bearable + HOPELESS[2][1]) goal.seen.set(order.join(), relaxed);
    return relaxed;
  }

  /** Whether the state, at its very best, goes farther than any before it. */
  async function setsRecord({ order, x: rough, cost }: State): Promise<boolean> {
    const key = order.join();
    if (cost > PROMISING || cost > (goal.polished.get(key) ?? Infinity) - 0.002) return false;
    goal.polished.set(key, cost);
    const [sizes, x] = [sizesOf(order), rough.slice()];
    for (const sharpness of FINE.sharpness) {
      const value = minimise(goal.fine(sizes, x, sharpness), x, (iteration) => iteration < FINE.iterations);
      if (value > (PROMISING * 2 ** ROUGH.sharpness) / 2 ** sharpness) return false;
    }
    const found = await measure(search, freedom, sizes, x, goal.step, options.signal);
    if ((found.maxScanDeg ?? -1) <= (best.maxScanDeg ?? -1)) return false;
    best = found;
    return true;
  }

  for (const moves of rounds(20 * problem.shifters, 20 * problem.shifters ** 2)) {
    goal.seen.clear();
    const goesOn = await meter.run(moves, async (fraction) => {
      const bearable = state.cost + tolerance(TEMPERATURES, fraction, random.uniform());
      const order = state.cost === Infinity ? state.order : neighbour(problem, state.order, random);
      const trial = relax(order, bearable);
      if (trial.cost <= bearable) state = trial;
      if (!(await setsRecord(trial))) return;
      goal = goalBeyond(problem, freedom, best);
      state = { ...trial, cost: Infinity };
    });
    if (!goesOn) break;
  }
  return { best, orders: problem.orders, moves: meter.moves() };
}

function freedomOf(problem: Problem, { spacings, weights }: LineSearch): Freedom {
  requireCount('the number of shifters, with spacings or weights free,', problem.shifters, 2, MOST_SHIFTERS);
  if (spacings) checkSpacingRange(spacings, problem.spacingWavelengths);
  return { spacings, weights: weights && checkedLimits(weights) };
}

/** The scan to reach next, and what is known there of each order. */
interface Goal {
  readonly step: number;
  readonly rough: RelaxedArray;
  readonly fine: RelaxedArray;
  readonly seen: Map<string, State>;
  /** The lowest rough cost from which each has been optimised finely. */
  readonly polished: Map<string, number>;
}

function goalBeyond(problem: Problem, freedom: Freedom, { maxScanDeg }: LineDesign): Goal {
  const step = maxScanDeg === null ? 0 : Math.min(LAST_STEP - 1, Math.round(maxScanDeg * STEPS_PER_DEG) + 1);
  const [rough, fine] = [ROUGH, FINE].map(({ samplesPerLobe }) =>
    relaxedArray(problem, freedom, step / STEPS_PER_DEG, samplesPerLobe),
  );
  return { step, rough, fine, seen: new Map(), polished: new Map() };
}

/** How far a design really goes. With weights, it is tried at broadside and then from `firstStep` up. */
async function measure(
  search: LineSearch,
  freedom: Freedom,
  order: number[],
  x: Float64Array,
  firstStep: number,
  signal?: AbortSignal,
): Promise<LineDesign> {
  const { apertureWavelengths, sllLimitDb } = toProblem(search);
  const range = freedom.spacings;
  const spacings = range && roundSpacings(spacingsOf(x, order, range, apertureWavelengths), order, range);
  const design = { order, ...(spacings && { spacingsWavelengths: spacings }) };
  const array = buildArray(designOfLine(search, design));
  if (!freedom.weights) return { ...design, maxScanDeg: maximumScanDeg(array, sllLimitDb) };

  const solve = beamSolver(array, { ...freedom.weights, sllLimitDb })();
  const meets = (step: number): boolean => solve(step / STEPS_PER_DEG).misses.length === 0;
  if (!meets(0)) return { ...design, maxScanDeg: null };
  let reached = 0;
  for (let step = Math.max(1, firstStep); step < LAST_STEP && !signal?.aborted && meets(step); step++) {
    reached = step;
    await letOthersRun();
  }
  return { ...design, maxScanDeg: scanDegOf(reached) };
}

/** The array that a search had in mind for one of its results. */
export function designOfLine(
  search: LineSearch,
  found: Omit<LineDesign, 'maxScanDeg'>,
  frequencyHz?: number,
): ArrayDesign {
  const { order, spacingsWavelengths } = found;
  const design = designOf(search, order, frequencyHz);
  return spacingsWavelengths
    ? { ...design, feed: { ...(design.feed as GroupedFeed), spacingsWavelengths } }
    : design;
}
