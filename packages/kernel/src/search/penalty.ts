import type { Beam } from '../array/beam.js';
import { type ArrayDesign, THESIS_DEFAULTS } from '../array/design.js';
import { buildArray, layOutElements } from '../array/phased-array.js';
import { steerBeam } from '../array/steering.js';
import { type ComplexArray, totalPower } from '../complex.js';
import { beamMetrics, peakField } from '../metrics/beam-metrics.js';
import { amplitudeToDb } from '../units.js';
import { verifiedSllDb } from './verify.js';

/** The performance penalty: what a design gives up, at its widest scan. */
export interface Price {
  /** A group's own pattern draws the peak towards broadside. */
  readonly peakDeg: number;
  readonly directivityDbi: number;
  readonly hpbwDeg: number | null;
  /** The peak against that at broadside, for the same power into the feed. */
  readonly scanLossDb: number;
  /** The same elements and taper at the same scan, with a shifter each. */
  readonly fullArray: {
    readonly shifters: number;
    readonly directivityDbi: number;
    readonly hpbwDeg: number | null;
  };
}

export interface Claim {
  readonly scanDeg: number;
  readonly phiDeg?: number;
  /** The side lobes are no higher than this. */
  readonly sllDb: number | null;
  /** In place of plain steering. */
  readonly weights?: { readonly scanned: ComplexArray; readonly broadside: ComplexArray };
}

/** Verifies a search's claim by plain sums on a fine grid, and gives the performance penalty. Throws if the claim is false. */
export function confirmAndPrice(design: ArrayDesign, claim: Claim): Price {
  const array = buildArray(design);
  const scanned = { ...steerBeam(array, claim), ...(claim.weights && { weights: claim.weights.scanned }) };
  const broadside = {
    ...steerBeam(array, { scanDeg: 0 }),
    ...(claim.weights && { weights: claim.weights.broadside }),
  };
  const sllDb = verifiedSllDb(scanned, claim.sllDb);
  if (claim.sllDb !== null && sllDb !== claim.sllDb) {
    throw new Error(
      `a design was scored at ${claim.sllDb} dB at ${claim.scanDeg}°, but plain sums give ${String(sllDb)} dB`,
    );
  }

  const { peakDeg, directivityDbi, hpbwDeg } = beamMetrics(scanned);
  const full = buildArray(withShifterEach(design));
  const ideal = beamMetrics(steerBeam(full, claim));
  return {
    peakDeg,
    directivityDbi,
    hpbwDeg,
    scanLossDb: amplitudeToDb(peakPerDrive(broadside) / peakPerDrive(scanned)),
    fullArray: { shifters: full.feed.channels, directivityDbi: ideal.directivityDbi, hpbwDeg: ideal.hpbwDeg },
  };
}

function peakPerDrive(beam: Beam): number {
  return peakField(beam) / Math.sqrt(totalPower(beam.weights));
}

/** A taper that lists the old channels' amplitudes cannot carry over, and gives way to the usual one. */
function withShifterEach(design: ArrayDesign): ArrayDesign {
  const { x, y } = layOutElements(design, design.frequencyHz).elements;
  return {
    ...design,
    feed: { kind: 'free', x: [...x], y: [...y], excitation: 'uniform-current' },
    taper: design.taper.kind === 'explicit' ? THESIS_DEFAULTS.taper : design.taper,
    hardware: undefined,
  };
}
