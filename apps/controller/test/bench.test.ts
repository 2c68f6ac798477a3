import { statSync } from 'node:fs';
import { join } from 'node:path';
import { readRun } from '@beambench/procedures';
import { expect, it, vi } from 'vitest';
import { EXAMPLE, run, runJson, scratchFolder, start } from './cli.js';

it('steers and measures a bench that another process serves, until that one stops', async () => {
  const cwd = scratchFolder();
  const server = start(cwd, 'simulate', '--out', 'bench.yaml');
  await vi.waitUntil(() => server.output.stdout.includes('Wrote'), 60_000);
  const bench = [EXAMPLE, '--bench', 'bench.yaml'];

  const steered = await runJson(cwd, 'steer', ...bench, '--scan', '6');
  // The first group's centre is at −6.75 λ: 360° × 6.75 × sin 6° is 254.0°, or 45 steps of 5.625°.
  expect(steered.json.channels[0].phaseCode).toBe(45);
  const measured = await runJson(cwd, 'measure', ...bench, '--scan', '-6', '--angles', '-20:20:1');
  expect(measured.json.cuts[0].measured.peakDeg).toBeCloseTo(-6, 0);

  const long = start(cwd, 'measure', ...bench, '--angles', '-90:90:0.01', '--out', 'long');
  await vi.waitUntil(
    () => statSync(join(cwd, 'long/readings.jsonl'), { throwIfNoEntry: false })?.size > 1000,
    60_000,
  );
  long.child.kill('SIGINT');
  expect(await long.ended).toMatchObject({ code: 130, stderr: expect.stringContaining('kept in long') });
  expect((await readRun(join(cwd, 'long'))).record.status).toBe('interrupted');

  server.child.kill('SIGINT');
  expect((await server.ended).code).toBe(0);
  expect(await run(cwd, 'steer', ...bench, '--scan', '0')).toMatchObject({
    code: 3,
    stderr: expect.stringMatching(/the beamformer \(text-board at tcp:.*refused the connection/),
  });
});
