// How long a heuristic runs. Its moves depend on the seed alone, and the clock only decides where they stop,
// so a run cut off by `seconds` is repeated exactly by the `moves` that it reports.
import { requireCount, requireWithin } from '../errors.js';

const YIELD_EVERY_MS = 20;
/** Each round of cooling is this much longer than the last, so that any budget ends with a long one behind it. */
const ROUND_GROWTH = 1.5;

export interface Budget {
  /** Default 1. */
  readonly seed?: number;
  /** Whichever runs out first ends the search. With neither, a number of moves that suits the problem. */
  readonly moves?: number;
  readonly seconds?: number;
  /** Ends the search early, with the best so far. */
  readonly signal?: AbortSignal;
}

/** A move that may take long gives a promise, and lets signals in as it goes. */
type Move = (fraction: number) => Promise<void> | void;

export interface Meter {
  readonly moves: () => number;
  /** From 0 to 1. */
  readonly spent: () => number;
  readonly isSpent: () => boolean;
  /** Makes up to `count` moves, each told how far through them it is. False once the budget is gone. */
  readonly run: (count: number, move: Move) => Promise<boolean>;
}

export function startMeter(budget: Budget, usualMoves: number, onPause?: () => void): Meter {
  const { seconds, signal } = budget;
  if (seconds !== undefined) requireWithin('the time in seconds', seconds, 0.001, 1e7);
  if (budget.moves !== undefined) requireCount('the number of moves', budget.moves, 1, 1e15);
  const mostMoves = budget.moves ?? (seconds === undefined ? usualMoves : Infinity);
  const startMs = performance.now();
  let [moves, pausedMs] = [0, startMs];
  const spent = (nowMs = performance.now()): number =>
    Math.min(1, Math.max(moves / mostMoves, (nowMs - startMs) / (1000 * (seconds ?? Infinity))));
  const isSpent = (nowMs?: number): boolean => spent(nowMs) >= 1 || signal?.aborted === true;

  async function run(count: number, move: Move): Promise<boolean> {
    for (let i = 0; i < count; i++) {
      const nowMs = performance.now();
      if (moves > 0 && isSpent(nowMs)) return false;
      const rest = move(i / count);
      if (rest) await rest;
      moves++;
      if (nowMs - pausedMs < YIELD_EVERY_MS) continue;
      onPause?.();
      await letOthersRun();
      pausedMs = performance.now();
    }
    return !isSpent();
  }
  return { moves: () => moves, spent: () => spent(), isSpent: () => isSpent(), run };
}

/** The moves in each round of cooling, growing from `first` up to `longest`. */
export function* rounds(first: number, longest: number): Generator<number, never> {
  for (let moves = first; ; moves = Math.min(longest, moves * ROUND_GROWTH)) yield Math.ceil(moves);
}

/** How much worse a move may be and still be taken (Metropolis), `fraction` of the way from `hot` to `cold`. */
export function tolerance([hot, cold]: readonly [number, number], fraction: number, draw: number): number {
  return -hot * (cold / hot) ** fraction * Math.log(1 - draw);
}

/** Lets signals and other threads' results in. */
export function letOthersRun(): Promise<void> {
  return new Promise((resolve) => {
    if (typeof setImmediate === 'function') setImmediate(resolve);
    else setTimeout(resolve);
  });
}
