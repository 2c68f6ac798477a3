import { type ArrayDesign, highest, steps } from '@beambench/kernel';
import type { Figure, Trace } from '@beambench/plots';
import { type AccessedBench, calibrate, type RunOptions } from '@beambench/procedures';
import { inRun } from '../../bench/on-bench.js';
import { HOW_TO_READ } from '../../data/comparison.js';
import type { Context } from '../../engine/job.js';
import { benchChoice } from '../../inputs/bench.js';
import {
  type ComparedCut,
  type CutResult,
  cutResults,
  measureAndCompare,
} from '../../measurement/measure/cuts.js';
import { cutsTable } from '../../measurement/measure/report.js';
import { onPage, type Plots, type Table } from '../../report/blocks.js';
import { counted, fixed } from '../../report/words.js';
import type { DemoStep } from './step.js';
import type { DemoRuns } from './folder.js';

const SCANS_DEG = [0, 6, 12];
const CUTS = { scansDeg: SCANS_DEG, anglesDeg: [...steps(-75, 75, 1)] };

export async function calibrationStep(
  design: ArrayDesign,
  runs: DemoRuns,
  seed: number,
  context: Context,
): Promise<DemoStep<{ cutsBefore: CutResult[]; calibrationSweeps: number; cuts: CutResult[] }>> {
  const bench = await benchChoice.parseAsync('virtual:uncalibrated');
  // A demo is made again, and never resumed, so its runs keep no arguments.
  const unresumable = { ...context, origin: { ...context.origin, arguments: undefined } };
  async function inFolder<Result>(
    out: string,
    label: string,
    job: (
      bench: AccessedBench,
      run: RunOptions & { onProgress: (done: number, total: number) => void },
    ) => Promise<Result>,
  ): Promise<Result> {
    const onProgress = (done: number, total: number): void => {
      context.progress(label, done, total);
    };
    const { value } = await inRun(
      { bench, seed, out },
      unresumable,
      { underTest: design, isInstant: true },
      (opened, run) => job(opened, { ...run, isDurable: false, onProgress }),
    );
    return value;
  }
  const before = await inFolder(runs.before, 'Measuring', (opened, run) =>
    measureAndCompare(design, opened, { ...run, ...CUTS }, context),
  );
  const { calibration, channels, sweeps } = await inFolder(runs.calibration, 'Calibrating', (opened, run) =>
    calibrate(design, opened, { ...run, states: { scansDeg: SCANS_DEG } }),
  );
  const after = await inFolder(runs.after, 'Measuring', (opened, run) =>
    measureAndCompare(design, opened, { ...run, ...CUTS, calibration }, context),
  );

  const worst = (key: 'phaseDeg' | 'gainDb'): number => highest(channels.map((one) => Math.abs(one[key])));
  return {
    result: { cutsBefore: cutResults(before), calibrationSweeps: sweeps, cuts: cutResults(after) },
    heading: 'Calibrate its board',
    idea:
      'The board hides an error in every channel, and in every state of its phase shifters and attenuators. The beams ' +
      'are measured on a turntable before and after calibration. "Error-free" is the simulation of a board that only ' +
      'rounds to its 6 bits and 0.5 dB steps.',
    found: `Its board was calibrated: ${counted(sweeps, 'sweep')} found channels off by up to ${fixed(worst('phaseDeg'), 0, '°')} and ${fixed(worst('gainDb'), 1, ' dB')}.`,
    blocks: [
      sideLobeTable(before, after),
      onPage((plots) => [
        ...before.map((cut, i) => beforeAndAfter(plots, cut, after[i])),
        `After calibration, each cut is compared with the simulation of the same codes. ${HOW_TO_READ}`,
        cutsTable(after),
      ]),
    ],
  };
}

/** Without a calibration, the simulation knows of no error but rounding. */
function sideLobeTable(before: readonly ComparedCut[], after: readonly ComparedCut[]): Table {
  return {
    heading: ['Scan', 'Side lobes before', 'After', 'Error-free'],
    rows: before.map(({ scanDeg, comparison }, i) => [
      `${scanDeg}°`,
      ...[comparison?.measured, after[i].comparison?.measured, comparison?.simulated].map((metrics) =>
        fixed(metrics?.sllDb, 1, ' dB'),
      ),
    ]),
  };
}

function beforeAndAfter({ cutFigure }: Plots, before: ComparedCut, after: ComparedCut): Figure {
  const trace = (name: string, { pattern, comparison }: ComparedCut): Trace => {
    const peakDb = comparison?.measured.peakDb ?? highest(pattern.levelDb);
    return { name, anglesDeg: pattern.thetaDeg, levelsDb: pattern.levelDb.map((level) => level - peakDb) };
  };
  const levelDb = before.comparison?.simulated.sllDb;
  return cutFigure([trace('After calibration', after), trace('Before', before)], {
    title: `Steered to ${before.scanDeg}°`,
    levelLabel: 'Measured level, from the peak (dB)',
    rangeDb: 40,
    limit: typeof levelDb === 'number' ? { name: 'Error-free side-lobe level', levelDb } : undefined,
  });
}
