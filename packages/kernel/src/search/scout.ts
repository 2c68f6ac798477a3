import { seededRandom } from '../random.js';
import { dbToAmplitude } from '../units.js';
import { type Engine, placeAll } from './engine.js';
import { type Leaders, merge, score } from './leaders.js';
import { arrangementAt, swap } from './multiset.js';
import type { Problem } from './problem.js';
import { countsOf } from './shards.js';

const LEAST_MOVES = 150;
const MOST_MOVES = 10_000;
const LAST_STEP = 900;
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

/** Swaps groups to lower the side lobes at a goal scan, and moves the goal on whenever it is met. Best last. */
function anneal(engine: Engine, problem: Problem): Sighting[] {
  const random = seededRandom(1);
  const limit = dbToAmplitude(problem.sllLimitDb);
  const order = arrangementAt(countsOf(problem), 0);
  for (let i = order.length - 1; i > 0; i--) swap(order, i, random.below(i + 1));

  const sightings: Sighting[] = [{ order: [...order], step: -1 }];
  let [goal, level, lowest] = [0, Infinity, Infinity];
  for (let moves = Math.min(MOST_MOVES, LEAST_MOVES + 2 * Math.cbrt(problem.orders)); moves > 0; moves--) {
    const [i, j] = [random.below(order.length), random.below(order.length)];
    if (order[i] === order[j]) continue;
    swap(order, i, j);
    placeAll(engine, order);
    const bearable = level * (1 - TEMPERATURE * Math.log(random.uniform()));
    let trial = engine.roughSideLobeRatio(goal);
    if (trial <= bearable) trial = Math.max(trial, engine.roughSideLobeRatio(0));
    if (trial > bearable) {
      swap(order, i, j);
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
