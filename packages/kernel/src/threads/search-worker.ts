import { createEngine } from '../search/engine.js';
import { checkLeaders } from '../search/ledger.js';
import { type Problem, toExactProblem } from '../search/problem.js';
import { type ShardOutcome, shardRunner, type ShardTask } from '../search/run-shard.js';
import { checkShard } from '../search/shards.js';

const SLICE_MS = 200;

let current: { key: string; problem: Problem; run: (task: ShardTask) => ShardOutcome } | undefined;

/** A task of null only asks whether the thread is up. */
export default function work(task: ShardTask | null): ShardOutcome | null {
  if (!task) return null;
  const key = JSON.stringify(task.problem);
  if (current?.key !== key) {
    const problem = toExactProblem(task.problem);
    current = { key, problem, run: shardRunner(createEngine(problem), SLICE_MS) };
  }
  // The task may have come from another machine.
  const { problem, run } = current;
  checkShard(problem, task.shard);
  checkLeaders(problem, task.leaders);
  return run({ ...task, problem });
}
