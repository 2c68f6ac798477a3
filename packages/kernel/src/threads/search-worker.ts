import { createEngine } from '../search/engine.js';
import { type ShardOutcome, shardRunner, type ShardTask } from '../search/run-shard.js';

const SLICE_MS = 200;

let current: { key: string; run: (task: ShardTask) => ShardOutcome } | undefined;

/** A task of null only asks whether the thread is up. */
export default function work(task: ShardTask | null): ShardOutcome | null {
  if (!task) return null;
  const key = JSON.stringify(task.problem);
  if (current?.key !== key) current = { key, run: shardRunner(createEngine(task.problem), SLICE_MS) };
  return current.run(task);
}
