import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

/** What a job measured: ratios, each a baseline's time over ours, and the figures behind them. */
export interface Result {
  readonly ratios: Readonly<Record<string, number>>;
  readonly figures: Readonly<Record<string, number>>;
}

export const CLI = fileURLToPath(new URL('../../dist/cli.js', import.meta.url));

/** The fastest run is the one least disturbed by the rest of the machine. */
export async function fastestMs(runs: number, job: () => unknown): Promise<number> {
  let fastest = Infinity;
  for (let run = 0; run < runs; run++) {
    const startMs = performance.now();
    await job();
    fastest = Math.min(fastest, performance.now() - startMs);
  }
  return fastest;
}

/** One job of the NumPy baseline, on one thread, with OpenBLAS free to pick its best kernels. */
export function baselineMs(job: string): number {
  const { OPENBLAS_CORETYPE: _type, OPENBLAS_L2_SIZE: _size, ...env } = process.env;
  const script = fileURLToPath(new URL('../numpy_baseline.py', import.meta.url));
  const output = execFileSync(pythonWithNumpy(), [script, job], {
    env: { ...env, OPENBLAS_NUM_THREADS: '1' },
    encoding: 'utf8',
  });
  return (JSON.parse(output) as Record<string, number>)[job];
}

export function pythonWithNumpy(): string {
  const python = ['python3', '/usr/bin/python3', 'python'].find(hasNumpy);
  if (!python) throw new Error('this job needs Python with NumPy: install the Debian package python3-numpy');
  return python;
}

function hasNumpy(python: string): boolean {
  try {
    execFileSync(python, ['-c', 'import numpy'], { stdio: 'ignore' });
    return true;
  } catch {
    return false;
  }
}
