// A result is within a tolerance only if its miss and its uncertainty together are.
import { highest } from '@beambench/kernel';
import type { BiasTable, Resonance } from '@beambench/rf';
import type { TuningSweep } from './channels.js';
import type { Bottom } from './dip-shape.js';
import { hasCable } from './second-look.js';
import { readingSigmaHz } from './surface.js';

/** A verdict allows for this many standard deviations. */
export const COVERAGE = 2;

const farthestHz = ({ frequencyHz, sigmaHz }: Bottom, targetHz: number): number =>
  Math.abs(frequencyHz - targetHz) + COVERAGE * sigmaHz;

export function isWithin(dip: Bottom, targetHz: number, toleranceHz: number): boolean {
  return farthestHz(dip, targetHz) <= toleranceHz;
}

/** Why a resonance that seems on target is `uncertain`, and what would help. */
export function adviceOn(sweep: TuningSweep, parameter: string, dip: Resonance, targetHz: number): string {
  const neededMhz = Math.ceil(farthestHz(dip, targetHz) / 1e5) / 10;
  const [cause, remedy] = hasCable(sweep.frequenciesHz, sweep.traces[parameter])
    ? [
        `${parameter} is read through a cable, where a connector's echo can move a dip`,
        'calibrate at the antenna, sweep a wider span',
      ]
    : [
        'the dip is too flat, too noisy or too near another resonance',
        'sweep more points at a lower IF bandwidth',
      ];
  return `it may be ${neededMhz} MHz off, since ${cause}; ${remedy}, or give a tolerance of at least that`;
}

export interface Verification {
  readonly entries: number;
  readonly within: number;
  /** Those that read within the tolerance, but too uncertainly to count. */
  readonly uncertain: number;
  /** The largest miss, of the entries whose dips were all seen. */
  readonly worstHz?: number;
}

/** Of the entries that were measured again. Each such reading is as uncertain as the table's own near it. */
export function verificationOf(table: BiasTable, toleranceHz: number): Verification | undefined {
  const checks = table.entries.flatMap(({ verifiedHz, targetsHz, settings }) => {
    if (!verifiedHz) return [];
    const dips = verifiedHz.map((hz, k) => ({
      frequencyHz: hz ?? Infinity,
      sigmaHz: readingSigmaHz(table, k, settings),
    }));
    const missHz = highest(dips.map(({ frequencyHz }, k) => Math.abs(frequencyHz - targetsHz[k])));
    return [{ missHz, isSure: dips.every((dip, k) => isWithin(dip, targetsHz[k], toleranceHz)) }];
  });
  if (checks.length === 0) return undefined;
  const seenHz = checks.map(({ missHz }) => missHz).filter(Number.isFinite);
  return {
    entries: checks.length,
    within: checks.filter(({ isSure }) => isSure).length,
    uncertain: checks.filter(({ missHz, isSure }) => !isSure && missHz <= toleranceHz).length,
    worstHz: seenHz.length > 0 ? highest(seenHz) : undefined,
  };
}
