import { mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readNetwork, writeTouchstone } from '@beambench/formats';
import { cx, steps } from '@beambench/kernel';
import { readRun } from '@beambench/procedures';
import { expect, it, vi } from 'vitest';
import { AMPLIFIER, errorBox, STANDARDS, worstOff } from '../../../packages/rf/test/error-box.js';
import { EXAMPLE, run, runJson, scratchFolder, start } from './cli.js';

it('finishes a run after kill -9, from another folder, with no reading lost or doubled', async () => {
  const cwd = scratchFolder();
  const [folder, log] = [join(cwd, 'run'), join(cwd, 'run/readings.jsonl')];
  const killed = start(
    cwd,
    'measure',
    EXAMPLE,
    '--bench',
    'virtual:array',
    '--seed',
    '5',
    '--scan',
    '0,6',
    '--angles',
    '-30:30:0.5',
    '--out',
    'run',
  );
  await vi.waitUntil(() => statSync(log, { throwIfNoEntry: false })?.size > 2000, {
    timeout: 60_000,
    interval: 2,
  });
  killed.child.kill('SIGKILL');
  await killed.ended;
  const before = await readRun(folder);
  expect(before.record.status).toBe('running');

  const { code, json } = await runJson(scratchFolder(), 'measure', '--resume', folder);
  expect([code, json.cuts.map((cut) => Math.round(cut.measured.peakDeg))]).toEqual([0, [0, 6]]);
  const { readings } = await readRun(folder);
  expect(readings.slice(0, before.readings.length)).toEqual(before.readings);
  expect(readings.map(({ scanDeg, targetDeg }) => [scanDeg, targetDeg])).toEqual(
    [0, 6].flatMap((scanDeg) => [...steps(-30, 30, 0.5)].map((targetDeg) => [scanDeg, targetDeg])),
  );
  expect(await run(cwd, 'measure', '--resume', 'run', '--scan', '12')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('cannot resume run'),
  });
});

it('corrects raw files from a folder of standards', async () => {
  const [cwd, raw, frequenciesHz] = [scratchFolder(), errorBox(2), steps(1e9, 2e9, 2.5e8)];
  function save(name, device) {
    const { s11, s21 } = raw(device, frequenciesHz);
    const s = cx.toArray(
      [...frequenciesHz].flatMap((_, i) => [cx.at(s11, i), cx.of(0), cx.at(s21, i), cx.of(0)]),
    );
    writeFileSync(join(cwd, name), writeTouchstone({ ports: 2, frequenciesHz, s, z0Ohm: [50, 50] }));
  }
  mkdirSync(join(cwd, 'kit'));
  for (const [name, device] of Object.entries(STANDARDS)) save(`kit/Cal ${name.toUpperCase()}-1.s2p`, device);
  save('forward.s2p', AMPLIFIER);
  save('back.s2p', AMPLIFIER.toReversed());

  expect((await runJson(cwd, 'vna-cal', '--standards', 'kit', '--out', 'errors.json')).json).toMatchObject({
    corrects: ['S11', 'S21'],
    points: 5,
  });
  const correct = (correction) =>
    runJson(cwd, 'correct', 'forward.s2p', 'back.s2p', '--correction', correction, '--out', 'amp.s2p');
  expect((await correct('errors.json')).json.method).toBe('two-port');
  const { s } = readNetwork({ name: 'amp.s2p', content: readFileSync(join(cwd, 'amp.s2p')) });
  expect(worstOff(s, ...[0, 2, 1, 3].map((i) => AMPLIFIER[i]))).toBeLessThan(1e-12);
  expect(await correct('forward.s2p')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('not a whole JSON file'),
  });
});
