import { createEngine, type Engine } from '../search/engine.js';
import { runShard, type ShardOutcome, type ShardTask } from '../search/run-shard.js';

let current: { key: string; engine: Engine } | undefined;

/** A task of null only asks whether the thread is up. */
export default function work(task: ShardTask | null): ShardOutcome | null {
  if (!task) return null;
  const key = JSON.stringify(task.problem);
  if (current?.key !== key) current = { key, engine: createEngine(task.problem) };
  return runShard(current.engine, task);
}
