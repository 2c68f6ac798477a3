import {
  activeReflection,
  type ArrayDesign,
  type Beam,
  beamMetrics,
  type BeamMetrics,
  describeTaper,
  farFieldDistanceM,
  hasDirectivity,
  isPlanar,
  lossBudget,
  type LossBudget,
  type PhasedArray,
  scanLossDb,
  sideLobeLevelDb,
  THESIS_DEFAULTS,
} from '@beambench/kernel';
import type { Context } from '../../engine/job.js';
import { findMaximumScan } from '../maximum-scan.js';

/** Past this, the maximum scan takes long enough that it has to be asked for. */
const QUICK = { linearElements: 1024, planarWavelengths: 40 };

/** With `distanceM`, the lobes and the scan loss are those seen there, and the rest are of the far field. */
export interface PatternResult extends Omit<BeamMetrics, 'directivityDbi'> {
  /** A column of patches counts as one. */
  readonly elements: number;
  readonly channels: number;
  readonly distanceM?: number;
  /** Null if the element patterns are single cuts. */
  readonly directivityDbi: number | null;
  /** The level at the peak, where that is not the directivity. */
  readonly peakDb?: number;
  /** With `distanceM`. A short range can fill the first nulls, so that `sllDb` leaves out the highest lobes. */
  readonly farFieldSllDb?: number | null;
  /** One channel's sub-array pattern has none of what follows. */
  readonly taper?: string;
  readonly gainDbi?: number;
  readonly losses?: LossBudget['losses'];
  readonly farFieldM?: number;
  /** Null if broadside misses the limit, and absent if it was too slow to find unasked. */
  readonly maxScanDeg?: number | null;
  readonly scanLossDb?: number;
  readonly activeReflection?: ReturnType<typeof activeReflection>;
}

const inFarField = (beam: Beam): Beam => ({ ...beam, distanceM: undefined });

/** What any weights have, even those of one channel alone. */
export function lobeFigures({ column }: ArrayDesign, beam: Beam): PatternResult {
  const { array, distanceM } = beam;
  const { directivityDbi: peakDb, ...lobes } = beamMetrics(beam);
  const seen = {
    elements: array.feed.elements / (column?.patches ?? 1),
    channels: array.feed.channels,
    distanceM,
    ...lobes,
  };
  if (!hasDirectivity(array)) return { ...seen, directivityDbi: null, peakDb };
  if (distanceM === undefined) return { ...seen, directivityDbi: peakDb };
  return { ...seen, directivityDbi: beamMetrics(inFarField(beam)).directivityDbi, peakDb };
}

export async function beamFigures(
  design: ArrayDesign,
  beam: Beam,
  sllLimitDb: number | undefined,
  { signal, progress }: Context,
): Promise<PatternResult> {
  const { array } = beam;
  const lobes = lobeFigures(design, beam);
  const showTrial = (scanDeg: number): void => {
    progress('Maximum scan', scanDeg, 90, `trying ${scanDeg}°`);
  };
  const maxScanDeg =
    sllLimitDb !== undefined || isQuick(array)
      ? await findMaximumScan(array, sllLimitDb ?? THESIS_DEFAULTS.sllLimitDb, signal, showTrial)
      : undefined;
  const budget = hasDirectivity(array) ? lossBudget(design, inFarField(beam)) : undefined;
  return {
    ...lobes,
    ...(beam.distanceM !== undefined && { farFieldSllDb: sideLobeLevelDb(inFarField(beam)) }),
    taper: describeTaper(design),
    ...(budget && { gainDbi: budget.gainDbi, losses: budget.losses, farFieldM: farFieldDistanceM(array) }),
    maxScanDeg,
    scanLossDb: scanLossDb(beam),
    activeReflection: design.coupling && activeReflection(design, beam),
  };
}

function isQuick(array: PhasedArray): boolean {
  const { element, feed, apertureWavelengths } = array;
  if (!isPlanar(array)) return feed.elements <= QUICK.linearElements;
  return (
    apertureWavelengths <= QUICK.planarWavelengths &&
    !(element.kind === 'measured' && element.patterns.length > 1)
  );
}
