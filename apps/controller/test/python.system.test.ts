import { execFile } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { readArray, writeBench } from '@beambench/formats';
import { startVirtualBench } from '@beambench/virtual-bench';
import { expect, it, onTestFinished } from 'vitest';
import { EXAMPLE, ROOT, scratchFolder } from './cli.js';
import { served } from './served.js';

it.each(['Jobs', 'Prompts', 'Serving'])(
  'the Python client passes its own tests of %s',
  async (tests) => {
    const bench = await startVirtualBench(readArray({ name: EXAMPLE, content: readFileSync(EXAMPLE) }));
    onTestFinished(bench.close);
    const cwd = scratchFolder();
    writeFileSync(
      join(cwd, 'bench.yaml'),
      writeBench({ ...bench.benchFile, positioner: { driver: 'manual' } }),
    );
    const env = { ...process.env, MANUAL_URL: String((await served(['--bench', 'bench.yaml'], cwd)).url) };
    const words = ['-B', `${ROOT}clients/python/test_beambench.py`, tests];
    const { stderr } = await promisify(execFile)('python3', words, { cwd, env });
    expect(stderr).toMatch(/^Ran [1-9].*\n\nOK$/m);
  },
  600_000,
);
