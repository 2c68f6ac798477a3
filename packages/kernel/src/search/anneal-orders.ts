import { STEPS_PER_DEG } from '../metrics/beam-metrics.js';
import { seededRandom } from '../random.js';
import { dbToAmplitude, radians } from '../units.js';
import { type Budget, rounds, startMeter, tolerance } from './budget.js';
import { createEngine, type Engine, LAST_STEP, placeAll } from './engine.js';
import { neighbour, randomOrder } from './groups.js';
import { type Leaders, merge, score } from './leaders.js';
import { type OrderSearch, type Problem, toProblem } from './problem.js';
import { runningField, startWalker, temperaturesFor } from './running-field.js';
import { scout } from './scout.js';
import { type RankedOrder, toRanked } from './search-orders.js';

const USUAL_MOVES = 500_000;
/** Samples are scaled by the commanded direction's field, which can lie a little below the peak. */
const SAMPLING_SLACK = 1.01;
/** Scans short of the goal that are watched, because an order that met the goal failed there. */
const MOST_WEAK_STEPS = 2;

export interface AnnealOptions<Best> extends Budget {
  /** `spent` runs from 0 to 1. */
  readonly onProgress?: (best: Best, spent: number) => void;
}

export interface AnnealedOrders {
  readonly best: readonly RankedOrder[];
  /** Mirror images included. */
  readonly orders: number;
  readonly moves: number;
}

/** The best orders that simulated annealing finds, for searches too large to be exact. They are scored exactly. */
export async function annealOrders(
  search: OrderSearch,
  options: AnnealOptions<RankedOrder> = {},
): Promise<AnnealedOrders> {
  const problem = toProblem(search);
  const meter = startMeter(options, Math.min(USUAL_MOVES, 200 * problem.orders), () =>
    options.onProgress?.(toRanked(problem, leaders[0]), meter.spent()),
  );
  const engine = createEngine(problem);
  const random = seededRandom(options.seed ?? 1);
  const temperatures = temperaturesFor(problem.shifters);
  let leaders = scout(engine, problem);
  let bar = barToJoin(problem, leaders);
  let weakSteps: number[] = [];

  const fieldsNow = (): ReturnType<typeof runningField>[] =>
    [bar.step, ...weakSteps].map((step) =>
      runningField(problem, { aim: Math.sin(radians(step / STEPS_PER_DEG)), scale: 1 }),
    );
  let fields = fieldsNow();
  let walker = startWalker(fields, leaders[0].kinds);

  function consider(order: readonly number[]): void {
    if (walker.highest() > bar.limit * SAMPLING_SLACK || !clears(engine, order, bar, weakSteps)) return;
    const entry = score(engine, problem, order);
    const before = bar.step;
    leaders = merge(problem, leaders, [entry]);
    bar = barToJoin(problem, leaders);
    const failsEarly = entry.step + 1 < before;
    if (failsEarly) weakSteps = [entry.step + 1, ...weakSteps].slice(0, MOST_WEAK_STEPS);
    if (failsEarly || bar.step !== before) walker = startWalker((fields = fieldsNow()), order);
  }

  for (const moves of rounds(20 * problem.shifters ** 1.5, 40 * problem.shifters ** 2.5)) {
    walker = startWalker(fields, randomOrder(problem, random));
    const goesOn = await meter.run(moves, (fraction) => {
      const order = neighbour(problem, walker.order(), random);
      if (walker.offer(order, tolerance(temperatures, fraction, random.uniform()))) consider(order);
    });
    if (!goesOn) break;
  }
  return {
    best: leaders.map((entry) => toRanked(problem, entry)),
    orders: problem.orders,
    moves: meter.moves(),
  };
}

/** To join the leaders an order meets `limit` at `step`, and either gets below `level` there or goes a step farther. */
interface Hurdle {
  readonly step: number;
  readonly limit: number;
  readonly level: number;
}

function barToJoin({ keep, sllLimitDb }: Problem, leaders: Leaders): Hurdle {
  const last = leaders[leaders.length - 1];
  const [limit, level] = [dbToAmplitude(sllLimitDb), dbToAmplitude(last.sllDb) * (1 - 1e-7)];
  if (last.step < 0) return { step: 0, limit: level, level };
  return leaders.length < keep ? { step: 0, limit, level: limit } : { step: last.step, limit, level };
}

function clears(
  engine: Engine,
  order: readonly number[],
  bar: Hurdle,
  weakSteps: readonly number[],
): boolean {
  const { step, limit, level } = bar;
  placeAll(engine, order);
  const beats = engine.meets(step, level) || (step < LAST_STEP && engine.meets(step + 1, limit));
  return beats === 1 && weakSteps.every((weak) => engine.meets(weak, limit) === 1);
}
