import { strict as assert } from 'node:assert';
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { readArray, readBench, writeBench } from '@beambench/formats';
import { buildArray, steps, sum } from '@beambench/kernel';
import { measure } from '@beambench/procedures';
import { virtualBoard } from '@beambench/virtual-bench';
import { faultTrial, type Trial } from '../faults/trial.js';
import type { Result } from '../timing.js';

const FAULTY_RUNS = 1000;
/** They spend most of their time waiting. */
const AT_ONCE = 8;

/** Seeds are tried in order until faults have struck in 1,000 runs. Any broken promise fails the job. */
export async function faults(): Promise<Result> {
  const trials: Trial[] = [];
  const breaches: string[] = [];
  let [seeds, unstruck] = [0, 0];
  async function worker(): Promise<void> {
    while (seeds - unstruck < FAULTY_RUNS) {
      const seed = seeds++;
      const trial = await faultTrial(seed);
      breaches.push(
        ...trial.breaches.map(
          (breach) => `seed ${seed}, ${trial.job} (${trial.struck.join(', ')}): ${breach}`,
        ),
      );
      if (trial.struck.length > 0) trials.push(trial);
      else unstruck++;
    }
  }
  await Promise.all(Array.from({ length: AT_ONCE }, worker));
  assert.deepEqual(breaches, []);

  const struck = trials.flatMap((trial) => trial.struck);
  const errors = trials.flatMap((trial) => trial.errors);
  const figures = {
    faultyRuns: trials.length,
    faultsStruck: struck.length,
    faultLinkPairs: new Set(struck).size,
    faultyRunsUnattended: trials.filter((trial) => trial.errors.length === 0).length,
    reconnections: sum(trials.map((trial) => trial.reconnections)),
    faultyRunResumes: errors.length,
    liveBiasWarnings: errors.filter((message) => message.startsWith('bias may still be live')).length,
  };
  return { ratios: {}, figures };
}

/**
 * Time for each reading of `measure`, less the wait for the disk, against instruments that answer at once over
 * loopback. The wall time includes theirs; the CPU time is the host's alone. Each is the best of five runs.
 */
export async function overhead(): Promise<Result> {
  const figures: Record<string, number> = {};
  for (const points of [201, 801, 1601]) {
    const runs = [];
    for (let run = 0; run < 5; run++) runs.push(await timeReadings(points));
    figures[`reading${points}PointsMs`] = Math.min(...runs.map(({ wallMs }) => wallMs));
    figures[`reading${points}PointsCpuMs`] = Math.min(...runs.map(({ cpuMs }) => cpuMs));
  }
  return { ratios: {}, figures };
}

async function timeReadings(points: number): Promise<{ wallMs: number; cpuMs: number }> {
  const example = new URL('../../../examples/random-30.yaml', import.meta.url);
  const design = readArray({ name: 'random-30.yaml', content: await readFile(example) });
  const { channels } = buildArray(design).feed;
  const script = new URL('../instant-instruments.ts', import.meta.url);
  const instruments = fork(script, [channels, points, design.frequencyHz].map(String));
  const folder = await mkdtemp(join(tmpdir(), 'beambench-overhead-'));
  try {
    const [[board, vna, table]] = (await once(instruments, 'message')) as [string[]];
    const content = writeBench({
      version: 1,
      beamformer: { ...virtualBoard(channels).entry, driver: 'text-board', address: board, settle: '0 ms' },
      vna: { driver: 'keysight-ena', address: vna },
      positioner: { driver: 'rotctld', address: table, poll: '0 ms' },
    });
    const plan = { scansDeg: [0, 6, 12], anglesDeg: [...steps(-90, 90, 0.5)] };
    const readings = plan.scansDeg.length * plan.anglesDeg.length;
    const [startMs, startCpu] = [performance.now(), process.cpuUsage()];
    await measure(design, readBench({ name: 'bench.yaml', content }), { ...plan, folder, isDurable: false });
    const { user, system } = process.cpuUsage(startCpu);
    return { wallMs: (performance.now() - startMs) / readings, cpuMs: (user + system) / 1000 / readings };
  } finally {
    instruments.kill();
    await rm(folder, { recursive: true });
  }
}
