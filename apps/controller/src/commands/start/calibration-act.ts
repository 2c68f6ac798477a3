import { type ArrayDesign, highest, steps } from '@beambench/kernel';
import { cutFigure, type Figure, type TextTable, type Trace } from '@beambench/plots';
import { type ComparedCut, measureAndCompare } from '../../measure-and-compare.js';
import { HOW_TO_READ } from '../../reports/comparison.js';
import { cutsJson, cutsTable } from '../../reports/run.js';
import type { Session } from '../../session.js';
import { counted, fixed, table } from '../../terminal/text.js';
import { calibrateOnBench } from '../beams/calibrate-on-bench.js';
import type { Act } from './act.js';
import type { DemoRuns } from './demo-folder.js';

const HEADING = '2. Calibrate its board';
const SCANS_DEG = [0, 6, 12];
const ANGLES_DEG = [...steps(-75, 75, 1)];

export async function calibrationAct(
  design: ArrayDesign,
  runs: DemoRuns,
  seed: number,
  session: Session,
): Promise<Act> {
  const job = { command: 'demo', bench: 'virtual:uncalibrated', seed, isInstant: true, isDurable: false };
  const cuts = { ...job, scansDeg: SCANS_DEG, anglesDeg: ANGLES_DEG };
  const before = await measureAndCompare(design, { ...cuts, folder: runs.before }, session);
  const { calibration, channels, sweeps } = await calibrateOnBench(
    design,
    { ...job, folder: runs.calibration, states: { scansDeg: SCANS_DEG } },
    session,
  );
  const after = await measureAndCompare(design, { ...cuts, folder: runs.after, calibration }, session);

  const worst = (key: 'phaseDeg' | 'gainDb'): number => highest(channels.map((one) => Math.abs(one[key])));
  const found = `${counted(sweeps, 'sweep')} found channels off by up to ${fixed(worst('phaseDeg'), 0, '°')} and ${fixed(worst('gainDb'), 1, ' dB')}.`;
  const sideLobes = sideLobeTable(before, after);
  return {
    json: { cutsBefore: cutsJson(before), calibrationSweeps: sweeps, cuts: cutsJson(after) },
    text: `${HEADING}\n${found}\n${table(sideLobes)}`,
    sections: [
      {
        heading: HEADING,
        blocks: [
          'The board hides an error in every channel, and in every state of its shifters and attenuators. ' +
            `${found} The beams were measured on a turntable before and after. "Error-free" is the simulation of a ` +
            'board that only rounds to its 6 bits and 0.5 dB steps.',
          sideLobes,
          ...before.map((cut, i) => beforeAndAfter(cut, after[i])),
          `After calibration, each cut is compared with the simulation of the same codes. ${HOW_TO_READ}`,
          cutsTable(after),
        ],
      },
    ],
  };
}

/** Without a calibration, the simulation knows of no error but rounding. */
function sideLobeTable(before: readonly ComparedCut[], after: readonly ComparedCut[]): TextTable {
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

function beforeAndAfter(before: ComparedCut, after: ComparedCut): Figure {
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
