import { highest, lowest } from '@beambench/kernel';
import { HOW_TO_READ, metricsTable, overlayFigure, scoreFacts } from '../../data/comparison.js';
import { hertz } from '../../data/views.js';
import { metres } from '../../inputs/distance.js';
import { type Block, facts, figure, note, onPage, section, type Table } from '../../report/blocks.js';
import { counted, fixed } from '../../report/words.js';
import type { ComparedCut } from './cuts.js';

/** With fewer than this many angles to a beamwidth, the top of a side lobe can fall between two. */
const LEAST_PER_WIDTH = 3;

const LEGEND =
  'The peak and the half-power width are as measured, and SLL is the side-lobe level. The simulation is of the\n' +
  'codes that were set. The RMS error and the stray signal say how far the two differ: lower is closer.';

const OF_LEVELS =
  "Measured levels are the VNA's readings, with the loss of the range and its cables, so a large level offset is no fault.";

export interface Conditions {
  readonly anglesDeg: readonly number[];
  readonly taper: string;
  /** The name of the one that steered the cuts. */
  readonly calibration?: string;
}

export function measurementBlocks(cuts: readonly ComparedCut[], conditions: Conditions): Block[] {
  const { anglesDeg, taper, calibration } = conditions;
  const { distanceM } = cuts[0];
  return [
    facts(
      ['Frequency', [...new Set(cuts.map(({ frequencyHz }) => hertz(frequencyHz)))].join(', ')],
      [
        'Turntable',
        `${lowest(anglesDeg)}° to ${highest(anglesDeg)}°, at ${counted(anglesDeg.length, 'angle')}`,
      ],
      ['Calibration', calibration ?? "none, so the board's own errors are in the cuts; calibrate finds them"],
      ['Taper assumed', taper],
      [
        'Range',
        distanceM === undefined
          ? 'far field assumed, as the BENCH file gives no distance'
          : `${metres(distanceM)}, from the BENCH file`,
      ],
    ),
    section('Measured against simulated'),
    cutsTable(cuts),
    LEGEND,
    reversalLines(cuts).join('\n') || undefined,
    ...caveats(anglesDeg, cuts),
    onPage(() => [HOW_TO_READ, OF_LEVELS, ...cuts.flatMap((cut) => cutBlocks(cut, labelOf(cut, cuts)))]),
  ];
}

export function cutsTable(cuts: readonly ComparedCut[]): Table {
  return {
    heading: ['Scan', 'Peak', 'Width', 'SLL measured', 'SLL simulated', 'RMS error', 'Stray signal'],
    rows: cuts.map(({ comparison }, i) => [
      labelOf(cuts[i], cuts),
      fixed(comparison?.measured.peakDeg, 2, '°'),
      fixed(comparison?.measured.hpbwDeg, 2, '°'),
      fixed(comparison?.measured.sllDb, 1, ' dB'),
      fixed(comparison?.simulated.sllDb, 1, ' dB'),
      fixed(comparison?.rmsErrorDb, 2, ' dB'),
      fixed(comparison?.straySignalDb, 1, ' dB'),
    ]),
  };
}

/** Its scan, and its frequency too if the cuts have several. */
function labelOf({ scanDeg, frequencyHz }: ComparedCut, cuts: readonly ComparedCut[]): string {
  const isAlone = cuts.every((other) => other.frequencyHz === frequencyHz);
  return isAlone ? `${scanDeg}°` : `${scanDeg}°, ${hertz(frequencyHz)}`;
}

function cutBlocks({ comparison }: ComparedCut, label: string): Block[] {
  if (!comparison) return [];
  return [
    section(`Steered to ${label}`),
    figure(label, (plots) => overlayFigure(plots, comparison, `Cut at a scan of ${label}`)),
    metricsTable(comparison),
    facts(...scoreFacts(comparison)),
  ];
}

/** Empty unless some cut looks like the mirror image of its simulation. Levels alone cannot tell which cause it is. */
function reversalLines(cuts: readonly ComparedCut[]): string[] {
  const reversed = cuts.filter(({ comparison }) => comparison?.looksReversed);
  if (reversed.length === 0) return [];
  const remedy = reversed.find(({ signRemedy }) => signRemedy)?.signRemedy;
  return [
    `The cut at a scan of ${reversed.map((cut) => labelOf(cut, cuts)).join('; ')} looks like the mirror image of its simulation.`,
    ...(remedy ? [`The board's phase sign is probably reversed: ${remedy}.`] : []),
    'A positioner that counts the other way, or channels numbered from the wrong end, can also do this.',
  ];
}

/** Why the measured side lobes may look better than they are. */
function caveats(anglesDeg: readonly number[], cuts: readonly ComparedCut[]): Block[] {
  const compared = cuts.flatMap(({ comparison }) => comparison ?? []);
  if (compared.length === 0) return [];
  const [firstDeg, lastDeg] = [lowest(anglesDeg), highest(anglesDeg)];
  const stepDeg = (lastDeg - firstDeg) / (anglesDeg.length - 1);
  const widthDeg = lowest(compared.map(({ simulated }) => simulated.hpbwDeg ?? Infinity));
  return [
    lastDeg - firstDeg < 180 &&
      note(`the measured SLL covers only ${firstDeg}° to ${lastDeg}°, and the simulated one all angles`),
    stepDeg > widthDeg / LEAST_PER_WIDTH &&
      note(
        `steps of ${fixed(stepDeg, 1, '°')} are coarse for a beam ${fixed(widthDeg, 1, '°')} wide, so side lobes may read low`,
      ),
  ];
}
