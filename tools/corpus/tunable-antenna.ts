/** `table` on a real handset antenna's sweeps over seven capacitors, against the files' own lowest points. */
import { execFile } from 'node:child_process';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import type { Resonance } from '@beambench/rf';
import { CLI } from '../bench/timing.js';

/** By NumPy's argmin of |S11|: over the whole sweep, and below 950 MHz. */
const PICOFARADS = [0.3, 0.7, 1.1, 1.5, 2, 2.7, 3];
const DEEPEST_MHZ = [2865.5, 2639.6, 2437.8, 739.3, 705.7, 705.7, 664.9];
const LOW_BAND_MHZ = [782.6, 785.0, 770.6, 739.3, 705.7, 705.7, 664.9];
const LOW_BAND_DB = [-10.44, -13.35, -16.02, -14.87, -14.13, -10.46, -9.9];
const POINT_MHZ = 2.4;

interface Series {
  readonly dips: readonly (Resonance | null)[];
  readonly trend: string;
}

interface Answer {
  readonly settings: readonly number[];
  readonly modes: readonly Series[];
  readonly deepest: Series;
}

export default async function checkTunableAntenna(corpusFolder: string): Promise<string[]> {
  const folder = join(corpusFolder, 'touchstone', 'tunable-antenna-vs-capacitance');
  const out = await mkdtemp(join(tmpdir(), 'beambench-'));
  const { stdout } = await promisify(execFile)(process.execPath, [
    CLI,
    'table',
    folder,
    '--out',
    out,
    '--json',
  ]).finally(() => rm(out, { recursive: true }));
  const {
    settings,
    modes: [low],
    deepest,
  } = JSON.parse(stdout) as Answer;
  const mhzOf = ({ dips }: Series, i: number): number => (dips[i]?.frequencyHz ?? NaN) / 1e6;
  const sigmaMhz = (i: number): number => (low.dips[i]?.sigmaHz ?? NaN) / 1e6;

  const checks: [holds: boolean, what: string][] = [
    [settings.join() === PICOFARADS.join(), 'the capacitances are those in the names'],
    [low.trend === 'falls', 'the low band falls with capacitance'],
    [deepest.trend === 'jumps', 'the lowest point jumps from one mode to another'],
    [sigmaMhz(5) > 10, 'the flat-bottomed dip at 2.7 pF is uncertain by over 10 MHz'],
    ...PICOFARADS.flatMap((pf, i): [boolean, string][] => [
      [
        Math.abs(mhzOf(deepest, i) - DEEPEST_MHZ[i]) < 0.1,
        `at ${pf} pF the lowest point is at ${DEEPEST_MHZ[i]} MHz`,
      ],
      [
        Math.abs(mhzOf(low, i) - LOW_BAND_MHZ[i]) < 2 * sigmaMhz(i) + POINT_MHZ,
        `at ${pf} pF the low band is within two standard deviations of ${LOW_BAND_MHZ[i]} MHz`,
      ],
      [
        Math.abs((low.dips[i]?.levelDb ?? NaN) - LOW_BAND_DB[i]) < 0.02,
        `at ${pf} pF the low band is at ${LOW_BAND_DB[i]} dB`,
      ],
    ]),
  ];
  return checks.filter(([holds]) => !holds).map(([, what]) => `${folder}: expected that ${what}`);
}
