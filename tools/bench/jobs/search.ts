import { strict as assert } from 'node:assert';
import { type OrderSearch, searchOrders } from '@beambench/kernel';
import { startSearchPool } from '@beambench/kernel/threads';
import { runCommand } from '../run-command.js';
import { baselineMs, fastestMs, type Result } from '../timing.js';

const RUNS = 7;

function mixed(count: number): OrderSearch {
  return { groups: [2, 3, 4].map((size) => ({ size, count })) };
}

/** The command's own `searchMs`, each time in a new process, so that compiling and starting threads count. */
function fromCold(count: number, threads: number): { ms: number; megabytes: number } {
  const args = ['search', '--groups', `2:${count},3:${count},4:${count}`, '--threads', String(threads)];
  const runs = Array.from({ length: RUNS }, () => runCommand(args));
  return {
    ms: Math.min(...runs.map(({ json }) => Number(json.searchMs))),
    megabytes: Math.max(...runs.map(({ megabytes }) => megabytes)),
  };
}

/** 2:5,3:5,4:5 on one thread. Every run builds its tables anew. */
export async function search(): Promise<Result> {
  const numpyMs = baselineMs('search');
  const searchMs = await fastestMs(RUNS, async () => {
    assert.equal((await searchOrders(mixed(5))).best[0].maxScanDeg, 12.1);
  });
  const cold = fromCold(5, 1);
  return {
    ratios: { search: numpyMs / searchMs, searchFromCold: numpyMs / cold.ms },
    figures: { searchNumpyMs: numpyMs, searchMs, searchFromColdMs: cold.ms, searchMegabytes: cold.megabytes },
  };
}

/** Two threads against one on 2:7,3:7,4:7: with a pool that is up, and from cold. */
export async function threads(): Promise<Result> {
  const pool = await startSearchPool(1);
  let [oneThreadMs, twoThreadsMs] = [Infinity, Infinity];
  // In turns, since a machine's speed drifts.
  for (let run = 0; run < 3 * RUNS; run++) {
    // A limit of its own for each run, so that the other thread cannot reuse its tables.
    const goal = { ...mixed(7), sllLimitDb: -15 - run * 1e-9 };
    oneThreadMs = Math.min(oneThreadMs, await fastestMs(1, () => searchOrders(goal)));
    twoThreadsMs = Math.min(twoThreadsMs, await fastestMs(1, () => searchOrders(goal, { pool })));
  }
  await pool.close();
  return {
    ratios: { threads: oneThreadMs / twoThreadsMs, threadsFromCold: fromCold(7, 1).ms / fromCold(7, 2).ms },
    figures: { oneThreadMs, twoThreadsMs },
  };
}
