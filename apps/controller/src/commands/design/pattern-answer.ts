import {
  activeReflection,
  type ArrayDesign,
  type Beam,
  beamMetrics,
  farFieldDistanceM,
  hasDirectivity,
  isPlanar,
  lossBudget,
  type LossBudget,
  type MeasuredElement,
  type PhasedArray,
  scanLossDb,
  THESIS_DEFAULTS,
} from '@beambench/kernel';
import type { TextTable } from '@beambench/plots';
import type { Session } from '../../session.js';
import { fixed } from '../../terminal/text.js';
import { findMaximumScan } from './maximum-scan.js';

/** Past this, the maximum scan takes long enough that it has to be asked for. */
const QUICK = { lineElements: 1024, planarWavelengths: 40 };

export interface Answer {
  readonly json: object;
  readonly facts: [name: string, value: string][];
  readonly budget?: TextTable;
  /** The level of the main lobe's peak, as patterns are drawn. */
  readonly peakDb: number;
}

export async function beamAnswer(
  design: ArrayDesign,
  beam: Beam,
  sllLimitDb: number | undefined,
  { signal, progress }: Session,
): Promise<Answer> {
  const { array } = beam;
  const metrics = beamMetrics(beam);
  const peakDb = metrics.directivityDbi;
  const limitDb = sllLimitDb ?? THESIS_DEFAULTS.sllLimitDb;
  const showTrial = (scanDeg: number): void => {
    progress.show('Maximum scan', scanDeg, 90, `trying ${scanDeg}°`);
  };
  const maxScanDeg =
    sllLimitDb !== undefined || isQuick(array)
      ? await findMaximumScan(array, limitDb, signal, showTrial)
      : undefined;
  const budget = hasDirectivity(array) ? lossBudget(design, beam) : undefined;
  const reflection = design.coupling && activeReflection(design, beam);
  const [lossDb, farFieldM] = [scanLossDb(beam), farFieldDistanceM(array)];

  const plane = metrics.peakPhiDeg === undefined ? '' : ` at φ = ${fixed(metrics.peakPhiDeg, 1, '°')}`;
  const facts: Answer['facts'] = [
    ['Peak', fixed(metrics.peakDeg, 2, '°') + plane],
    ['Side-lobe level', fixed(metrics.sllDb, 2, ' dB')],
    ['Half-power width', fixed(metrics.hpbwDeg, 2, '°')],
    budget
      ? ['Directivity', fixed(peakDb, 2, ' dBi')]
      : ['Peak level', `${fixed(peakDb, 2)} dB in the files' reference; single cuts give no directivity`],
    ['Scan loss', fixed(lossDb, 2, ' dB')],
    [`Max scan at ${limitDb} dB`, scanText(maxScanDeg, array)],
  ];
  if (budget) facts.push(['Far field beyond', `${Number(farFieldM.toPrecision(3))} m`]);
  if (design.element.kind === 'measured') facts.push(['Element patterns', elementText(design.element)]);
  if (reflection) {
    facts.push([
      'Active reflection',
      `${fixed(reflection.worstDb, 1)} dB at worst, ${fixed(reflection.totalDb, 1)} dB in all`,
    ]);
  }
  const json = {
    ...metrics,
    ...(budget
      ? { gainDbi: budget.gainDbi, losses: budget.losses, farFieldM }
      : { directivityDbi: null, peakDb }),
    maxScanDeg,
    scanLossDb: lossDb,
    activeReflection: reflection,
  };
  return { json, facts, budget: budget && budgetTable(budget), peakDb };
}

/** One channel's sub-array pattern has no scan, and no budget. */
export function channelAnswer(beam: Beam): Answer {
  const { peakDeg, sllDb, hpbwDeg, directivityDbi: peakDb } = beamMetrics(beam);
  const isKnown = hasDirectivity(beam.array);
  return {
    json: {
      peakDeg,
      sllDb,
      hpbwDeg,
      ...(isKnown ? { directivityDbi: peakDb } : { directivityDbi: null, peakDb }),
    },
    facts: [
      ['Peak nearest broadside', fixed(peakDeg, 2, '°')],
      ['Half-power width', fixed(hpbwDeg, 2, '°')],
      isKnown ? ['Directivity', fixed(peakDb, 2, ' dBi')] : ['Peak level', fixed(peakDb, 2, ' dB')],
    ],
    peakDb,
  };
}

/** What was assumed of the files. */
function elementText({ patterns, origin, smoothingDeg, source }: MeasuredElement): string {
  const isTurned =
    origin === 'antenna' && new Set(patterns[0][0].phiDeg.map((phi) => Math.abs(phi % 180))).size === 1;
  return [
    `${patterns.length}, ${origin === 'array' ? 'whose phases hold the positions' : 'moved to each position'}`,
    ...(isTurned ? ['one cut stands for every plane'] : []),
    ...(smoothingDeg ? [`smoothed over ${smoothingDeg}°`] : []),
    `polarisation: ${String(source?.polarisation)}`,
  ].join('; ');
}

function isQuick(array: PhasedArray): boolean {
  const { element, feed, apertureWavelengths } = array;
  if (!isPlanar(array)) return feed.elements <= QUICK.lineElements;
  return (
    apertureWavelengths <= QUICK.planarWavelengths &&
    !(element.kind === 'measured' && element.patterns.length > 1)
  );
}

function scanText(maxScanDeg: number | null | undefined, array: PhasedArray): string {
  if (maxScanDeg === undefined) return 'slow for an array this large; give --sll to find it';
  if (maxScanDeg === null) return 'none: broadside misses the limit';
  return fixed(maxScanDeg, 1, isPlanar(array) ? '°, over the whole cone' : '°');
}

function budgetTable({ directivityDbi, losses, gainDbi }: LossBudget): TextTable {
  return {
    heading: ['Loss budget', 'dB', 'From'],
    rows: [
      ['Directivity', fixed(directivityDbi, 2), 'model'],
      ...losses.map(({ part, lossDb, isGiven }) => [part, fixed(-lossDb, 2), isGiven ? 'file' : 'model']),
      ['Gain', fixed(gainDbi, 2), ''],
    ],
  };
}
