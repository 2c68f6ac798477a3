import { wrapDeg } from '@beambench/kernel';
import type { CutMetrics } from './cut-metrics.js';

export interface CompareOptions {
  /** Relative to the simulated peak. Levels below it count as equal in `rmsErrorDb`. Default −30 dB. */
  readonly floorDb?: number;
  /** Where the simulated main lobe is, if it may not be the highest. */
  readonly aimDeg?: number;
  /** Leaves the offsets in the curves that are for drawing. The scores are the same either way. */
  readonly isUnshifted?: boolean;
}

/** Two patterns along one plane. */
export interface PlaneComparison {
  readonly measured: CutMetrics;
  readonly simulated: CutMetrics;
  /** Measured minus simulated; null where either has none. */
  readonly differences: CutMetrics;
  /** Both cuts on the simulation's angles, in dB from its peak, the measured one with its offsets taken out unless `isUnshifted`. */
  readonly overlay: Readonly<Record<'measured' | 'simulated', { anglesDeg: number[]; levelsDb: number[] }>>;
}

/** measured(θ) ≈ simulated(θ − pointingOffsetDeg) + levelOffsetDb. The scores are of what is left after that. */
export interface Comparison extends PlaneComparison {
  readonly levelOffsetDb: number;
  readonly pointingOffsetDeg: number;
  readonly rmsErrorDb: number;
  /** 20·log₁₀ of the RMS difference in field magnitude, over the peak: a stray signal this strong would explain it. */
  readonly straySignalDb: number;
  readonly floorDb: number;
  /** How many angles were scored. */
  readonly samples: number;
  /** The measurement's mirror image fits better. The scores are still of the measurement as it is. */
  readonly looksReversed: boolean;
}

export function sideBySide(measured: CutMetrics, simulated: CutMetrics): Omit<PlaneComparison, 'overlay'> {
  return {
    measured,
    simulated,
    differences: {
      peakDeg: wrapDeg(measured.peakDeg - simulated.peakDeg),
      peakDb: measured.peakDb - simulated.peakDb,
      hpbwDeg: difference(measured.hpbwDeg, simulated.hpbwDeg),
      sllDb: difference(measured.sllDb, simulated.sllDb),
    },
  };
}

export function difference(measured: number | null, simulated: number | null): number | null {
  return measured === null || simulated === null ? null : measured - simulated;
}
