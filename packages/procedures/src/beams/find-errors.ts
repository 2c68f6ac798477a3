import type { ChannelEstimate } from '@beambench/analysis';
import type { Calibration, ChannelCalibration } from '@beambench/formats';
import { InstrumentError } from '@beambench/instruments';
import { type ChannelCodes, InputError, wrapDeg } from '@beambench/kernel';
import { runAround } from './expected-fields.js';
import { readChannels, sweepsPerRound } from './orthogonal-codes.js';
import type { Probe } from './probe.js';
import { readByRotation, TURNS_DEG } from './rotating-phase.js';
import { planStates, readStates, roundsOf } from './states.js';

/** Where most channels are less certain than this, the sweep holds noise and not the array. */
const MOST_SIGMA_DEG = 10;
const MOST_SWEEPS = 100_000;

export interface Method {
  readonly isPowerOnly: boolean;
  /** Given a calibration without states, the beams whose states to measure, or `all`. Left out for none. */
  readonly states?: (calibration: Calibration) => (readonly ChannelCodes[])[] | 'all';
  /** Told the number of sweeps in all, whenever that is known better. */
  readonly onPlan: (sweeps: number) => void;
}

export interface Found {
  readonly calibration: Calibration;
  /** At the sweep point nearest the design frequency, with their uncertainties. */
  readonly channels: readonly ChannelEstimate[];
  readonly frequencyHz: number;
}

/** The table covers the points round the design frequency that stand clear of the noise. */
export async function findErrors(probe: Probe, frequenciesHz: Float64Array, method: Method): Promise<Found> {
  const { centre } = probe;
  const channels = probe.expected[0].length;
  method.onPlan(method.isPowerOnly ? TURNS_DEG.length * channels : sweepsPerRound(channels));
  const base = method.isPowerOnly ? undefined : await readChannels(probe);
  const errors = base?.errors ?? (await readByRotation(probe));
  if (!isClear(errors[centre])) {
    throw new InstrumentError(
      'the VNA',
      "shows little but noise as the board's codes change. Check the cables, the power and the BENCH file's " +
        'parameter, or narrow the IF bandwidth.',
    );
  }

  const [first, end] = runAround(errors, centre, isClear);
  const foundWith = (name: string, states?: Partial<ChannelCalibration>[][]): Found => {
    const points = errors.map((found, point) => ({
      frequencyHz: frequenciesHz[point],
      channels: found.map((error, channel) => ({ ...toCorrect(error), ...states?.[point][channel] })),
    }));
    const calibration = { method: name, points: points.slice(first, end) };
    return { calibration, channels: errors[centre], frequencyHz: frequenciesHz[centre] };
  };
  const plain = foundWith(base ? 'orthogonal codes' : 'rotating phase');
  if (!base || !method.states) return plain;

  const beams = method.states(plain.calibration);
  const plan = planStates(probe, base, beams === 'all' ? undefined : beams);
  const sweeps = (1 + roundsOf(plan)) * sweepsPerRound(channels);
  if (sweeps > MOST_SWEEPS)
    throw new InputError(
      `the board's states need ${sweeps} sweeps, and the limit is ${MOST_SWEEPS}; name fewer scans`,
    );
  method.onPlan(sweeps);
  return foundWith('orthogonal codes, with states', await readStates(probe, base, plan));
}

function isClear(errors: readonly ChannelEstimate[]): boolean {
  const live = errors.filter(({ fault }) => fault !== 'dead');
  return 2 * live.filter(({ phaseSigmaDeg }) => phaseSigmaDeg < MOST_SIGMA_DEG).length > live.length;
}

function toCorrect({ gainDb, phaseDeg, fault }: ChannelEstimate): ChannelCalibration {
  return { gainDb, phaseDeg, ...(fault === 'dead' && { dead: true }) };
}

/** A calibration at one frequency from diagnosed errors, which add to those of the one that the cuts were steered by. */
export function calibrationOf(
  errors: readonly ChannelEstimate[],
  frequencyHz: number,
  earlier?: readonly ChannelCalibration[],
): Calibration {
  const channels = errors.map(toCorrect).map((found, channel) => {
    const before = earlier?.[channel];
    if (!before) return found;
    return {
      ...before,
      ...found,
      gainDb: Math.max(-300, before.gainDb + found.gainDb),
      phaseDeg: wrapDeg(before.phaseDeg + found.phaseDeg),
    };
  });
  return { method: 'diagnosis', points: [{ frequencyHz, channels }] };
}
