import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { SteeredCut } from '@beambench/analysis';
import { readPatterns } from '@beambench/formats';
import { buildArray, steerBeam } from '@beambench/kernel';
import { DESIGN, type GainAndPhase } from './calibration-trials.js';
import { pythonWithNumpy } from './timing.js';

export interface Trial {
  readonly truth: readonly GainAndPhase[];
  readonly cuts: readonly SteeredCut[];
}

/** One trial for each seed, from the CSV files that `numpy_cuts.py` writes. */
export function numpyTrials(seeds: number, scansDeg: readonly number[]): Trial[] {
  const folder = mkdtempSync(join(tmpdir(), 'beambench-'));
  const script = fileURLToPath(new URL('../numpy_cuts.py', import.meta.url));
  try {
    execFileSync(pythonWithNumpy(), [script, folder, String(seeds), scansDeg.join()]);
    return Array.from({ length: seeds }, (_, i) => {
      const read = (name: string): string => readFileSync(join(folder, String(i + 1), name), 'utf8');
      const cuts = scansDeg.map((scanDeg) => ({
        pattern: readPatterns({ name: 'cut.csv', content: read(`scan_${scanDeg}.csv`) })[0],
        beam: steerBeam(buildArray(DESIGN), { scanDeg }),
      }));
      return { truth: JSON.parse(read('truth.json')) as GainAndPhase[], cuts };
    });
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
