import { seededRandom } from '../random.js';
import { dbToAmplitude } from '../units.js';
import { type Engine, LAST_STEP, placeAll } from './engine.js';
import { randomOrder, reshare } from './groups.js';
import { type Leaders, merge, score } from './leaders.js';
import type { Problem } from './problem.js';

const LEAST_MOVES = 150;
const MOST_MOVES = 10_000;
/** A move that raises the side lobes by this fraction is taken about one time in three. */
const TEMPERATURE = 0.01;

interface Sighting {
  readonly order: readonly number[];
  /** The step that it seems to reach. */
  readonly step: number;
}

/**
 * Finds good orders fast, so that the exact search has a high bar from its start.
 * It changes how long the search takes, never which orders win.
 */
export function scout(engine: Engine, problem: Problem): Leaders {
  let leaders: Leaders = [];
  for (const { order, step } of anneal(engine, problem).reverse()) {
    if (leaders.length === problem.keep && leaders[leaders.length - 1].step >= step) break;
    leaders = merge(problem, leaders, [score(engine, problem, order)]);
  }
  return leaders;
}

/** Changes pairs of groups to lower the side lobes at a goal scan, and moves the goal on whenever it is met. Best last. */
function anneal(engine: Engine, problem: Problem): Sighting[] {
  const random = seededRandom(1);
  const limit = dbToAmplitude(problem.sllLimitDb);
  const order = randomOrder(problem, random);

  const sightings: Sighting[] = [{ order: [...order], step: -1 }];
  let [goal, level, lowest] = [0, Infinity, Infinity];
  for (let moves = Math.min(MOST_MOVES, LEAST_MOVES + 2 * Math.cbrt(problem.orders)); moves > 0; moves--) {
    const [i, j] = [random.below(order.length), random.below(order.length)];
    const before = [order[i], order[j]];
    if (!reshare(problem, order, i, j, random)) continue;
    placeAll(engine, order);
    const bearable = level * (1 - TEMPERATURE * Math.log(random.uniform()));
    let trial = engine.roughSideLobeRatio(goal);
    if (trial <= bearable) trial = Math.max(trial, engine.roughSideLobeRatio(0));
    if (trial > bearable) {
      [order[i], order[j]] = before;
      continue;
    }
    level = trial;
    if (level >= lowest) continue;
    while (level <= limit && goal < LAST_STEP) level = engine.roughSideLobeRatio(++goal);
    lowest = level;
    if (sightings[sightings.length - 1].step === goal - 1) sightings.pop();
    sightings.push({ order: [...order], step: goal - 1 });
  }
  return sightings;
}
