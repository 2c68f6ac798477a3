import { readFileSync } from 'node:fs';
import { defineJob, option, perform } from '@beambench/jobs/engine';
import { amplitudeToDb, magnitudes } from '@beambench/kernel';
import { runPlan, withRun } from '@beambench/procedures/loop';
import { transformSync } from 'esbuild';
import { expect, it } from 'vitest';
import { scratchFolder } from '../../procedures/test/benches.js';
import { benchInput, inRun, runInput } from '../src/bench/on-bench.js';
import { angles } from '../src/inputs/values.js';

it("runs the manual's example of a new job, which rehearses and resumes with no code of its own", async () => {
  const page = readFileSync(new URL('../../../docs/architecture.md', import.meta.url), 'utf8');
  const { code } = transformSync(/```ts\nexport default (.*?)```/s.exec(page)[1], { loader: 'ts' });
  const scope = {
    defineJob,
    option,
    angles,
    benchInput,
    runInput,
    inRun,
    withRun,
    runPlan,
    amplitudeToDb,
    magnitudes,
  };
  const job = new Function(...Object.keys(scope), `return ${code}`)(...Object.values(scope));
  const [input, out, stop] = [
    { bench: 'virtual:ideal', angles: '-20:20:10' },
    scratchFolder(),
    new AbortController(),
  ];

  expect((await perform('levels', job, { ...input, dryRun: true })).result).toMatchObject({
    readings: 5,
    travelDeg: 100,
  });
  const watch = (event) => event.thetaDeg === 10 && stop.abort();
  await expect(perform('levels', job, { ...input, out }, { signal: stop.signal, watch })).rejects.toThrow(
    'aborted',
  );
  const { levelsDb } = (await perform('levels', job, { resume: out })).result;
  expect([levelsDb.length, levelsDb.indexOf(Math.max(...levelsDb))]).toEqual([5, 2]);
});
