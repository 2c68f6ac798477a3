import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';

export { scratchFolder } from '../../../packages/procedures/test/benches.js';

export const ROOT = fileURLToPath(new URL('../../../', import.meta.url));
export const EXAMPLE = `${ROOT}examples/random-30.yaml`;

/** Starts the built command in `cwd`. `output` fills as it runs. */
export function start(cwd: string, ...args: string[]) {
  const child = spawn(process.execPath, [`${ROOT}dist/cli.js`, ...args], { cwd });
  onTestFinished(() => void child.kill('SIGKILL'));
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'])
    child[name].setEncoding('utf8').on('data', (text) => (output[name] += text));
  return { child, output, ended: once(child, 'close').then(([code]) => ({ code, ...output })) };
}

export function run(cwd: string, ...args: string[]) {
  return start(cwd, ...args).ended;
}

export async function runJson(cwd: string, ...args: string[]) {
  const { stdout, ...rest } = await run(cwd, ...args, '--json');
  return { ...rest, json: JSON.parse(stdout) };
}
