// Whether the tuner's verdicts and a table's uncertainties are true, on antennas from nec2c.
import { buildTable, samplesOf, seekTargets, surveyAdaptively, type TuningStatus } from '@beambench/analysis';
import { lowest, seededRandom } from '@beambench/kernel';
import { probeOf } from './trials.js';
import type { WireSubject } from './wire-antennas.js';

export const TOLERANCE_HZ = 2e6;

/** How far a stated resonance is from the nearest true one, and its stated standard deviation. */
export interface Claim {
  readonly errorHz: number;
  readonly sigmaHz: number;
}

export interface Verdict extends Claim {
  readonly status: TuningStatus;
  /** Of the nearest true resonance from the target. */
  readonly missHz: number;
  readonly sweeps: number;
}

const offHz = ({ bottomsHz }: WireSubject, volts: number, hz: number): number =>
  lowest(bottomsHz(volts).map((bottomHz) => Math.abs(bottomHz - hz)));

/** Two targets that the antenna gives, and one anywhere: it may lie in the gap that a parasitic resonance leaves. */
export async function wireVerdicts(subject: WireSubject, seed: number): Promise<Verdict[]> {
  const random = seededRandom(seed);
  const given = [0, 1].flatMap(() => subject.specimen.resonancesHz([15 * random.uniform() ** 2]));
  const verdicts: Verdict[] = [];
  for (const targetHz of [...given, 850e6 + 120e6 * random.uniform()]) {
    const goal = { targetsHz: [targetHz], toleranceHz: TOLERANCE_HZ, mostSweeps: 20 };
    const { best, statuses, samples } = await seekTargets(subject.channels, goal, probeOf(subject));
    const [[volts], [dip]] = [best.settings, best.dips];
    verdicts.push({
      status: statuses[0],
      missHz: offHz(subject, volts, targetHz),
      errorHz: offHz(subject, volts, dip?.frequencyHz ?? NaN),
      sigmaHz: dip?.sigmaHz ?? NaN,
      sweeps: samples.length,
    });
  }
  return verdicts;
}

/** The reachable entries of a table from 12 sweeps. */
export async function wireTableClaims(subject: WireSubject): Promise<Claim[]> {
  const { channels } = subject;
  const sweeps = await surveyAdaptively(channels, 12, probeOf(subject));
  return buildTable(channels, samplesOf(channels, sweeps), 16)
    .entries.filter(({ reachable }) => reachable)
    .map(({ settings, expectedHz, sigmasHz }) => ({
      errorHz: offHz(subject, settings[0], expectedHz[0]),
      sigmaHz: sigmasHz[0],
    }));
}
