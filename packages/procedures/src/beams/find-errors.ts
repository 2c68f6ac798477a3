import { bitName, type BitVerdict, type ChannelEstimate } from '@beambench/analysis';
import type { Calibration, ChannelCalibration } from '@beambench/formats';
import { InstrumentError } from '@beambench/instruments';
import { type ChannelCodes, InputError, type Resolution, sum, wrapDeg } from '@beambench/kernel';
import type { Plan } from '../loop/plan.js';
import { examine, flipsOf, judgeStates, suspectsOf, type Sweep } from './examine.js';
import { runAround } from './expected-fields.js';
import { isReversalStuck, readChannels, sweepsPerRound } from './orthogonal-codes.js';
import type { Probe } from './probe.js';
import { errorsOfRotation, readByRotation, TURNS_DEG } from './rotating-phase.js';
import { mostRounds, planStates, readStates, roundsOf } from './states.js';
import { withRipple, withStateErrors } from './uncertainty.js';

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
  /** The channels, from 0, that stood out, and were taken through all their bits. */
  readonly examined: readonly number[];
  /** Whether the board turns its phases against its `stepDeg`. Undefined if no reading could tell. */
  readonly isSignReversed?: boolean;
}

/** What a method has read. */
interface Findings {
  readonly name: string;
  /** Both by sweep point and then by channel. */
  readonly errors: readonly (readonly ChannelEstimate[])[];
  readonly states?: readonly (readonly Partial<ChannelCalibration>[])[];
  /** By channel. */
  readonly verdicts?: readonly BitVerdict[];
  readonly examined?: readonly number[];
}

/** On a board with no suspect channel. */
export function likelySweeps(
  board: Resolution,
  channels: number,
  {
    isPowerOnly,
    states,
  }: { readonly isPowerOnly: boolean; readonly states?: 'all' | { readonly scansDeg: readonly number[] } },
): number {
  if (isPowerOnly) return TURNS_DEG.length * channels;
  const rounds = states ? mostRounds(board, states === 'all' ? Infinity : states.scansDeg.length) : 0;
  return (1 + rounds) * sweepsPerRound(channels);
}

/** The sweeps that examine a suspect channel come last, after all that the method itself takes. */
export function* findErrors(probe: Probe, frequenciesHz: Float64Array, method: Method): Plan<Found> {
  const findings = method.isPowerOnly
    ? yield* byRotation(probe, method)
    : yield* byOrthogonalCodes(probe, frequenciesHz, method);
  return foundIn(findings, probe, frequenciesHz);
}

function* byRotation(probe: Probe, { onPlan }: Method): Plan<Findings> {
  onPlan(TURNS_DEG.length * probe.expected[0].length);
  const rotation = yield* readByRotation(probe);
  const first = errorsOfRotation(probe, rotation);
  const examined = suspectsOf(first[probe.centre]);
  onPlan(rotation.sweeps.length + examined.length * flipsOf(probe.board).length);

  const verdicts: BitVerdict[] = rotation.codes.map(() => ({ stuckBits: [] }));
  const sweeps: Sweep[] = [...rotation.sweeps];
  for (const channel of examined) {
    const { sweeps: taken, ...verdict } = yield* examine(probe, channel, rotation.codes, true);
    verdicts[channel] = verdict;
    if (verdict.stuckBits.length > 0) sweeps.push(...taken);
  }
  const stuck = verdicts.map(({ stuckBits }) => stuckBits);
  const errors = stuck.flat().length > 0 ? errorsOfRotation(probe, { ...rotation, sweeps }, stuck) : first;
  // Only now, since a stuck bit spoils the first fit as noise would.
  requireClear(errors[probe.centre]);
  return { name: 'rotating phase', errors, verdicts, examined };
}

function* byOrthogonalCodes(probe: Probe, frequenciesHz: Float64Array, method: Method): Plan<Findings> {
  const { board, centre } = probe;
  const rest = probe.expected[0].map(() => ({ phase: 0, attenuation: 0 }));
  let sweeps = sweepsPerRound(rest.length);
  method.onPlan(sweeps);
  const base = yield* readChannels(probe);
  requireClear(base.errors[centre]);
  let findings: Findings = { name: 'orthogonal codes', errors: base.errors };

  if (method.states) {
    const beams = method.states(foundIn(findings, probe, frequenciesHz).calibration);
    const plan = planStates(probe, base, beams === 'all' ? undefined : beams);
    sweeps *= 1 + roundsOf(plan);
    if (sweeps > MOST_SWEEPS)
      throw new InputError(
        `the board's states need ${sweeps} sweeps, and the limit is ${MOST_SWEEPS}; name fewer scans`,
      );
    method.onPlan(sweeps);
    findings = {
      ...findings,
      name: 'orthogonal codes, with states',
      states: yield* readStates(probe, base, plan),
    };
  }

  const verdicts = rest.map((_, channel) => judgeStates(board, findings.states?.[centre][channel] ?? {}));
  const examined = suspectsOf(base.errors[centre]);
  method.onPlan((sweeps += examined.length * flipsOf(board).length));
  for (const channel of examined) {
    const verdict = yield* examine(probe, channel, rest, false);
    if (verdict.stuckBits.length >= verdicts[channel].stuckBits.length) verdicts[channel] = verdict;
  }
  const stuck = verdicts.map(({ stuckBits }) => stuckBits);
  if (!isReversalStuck(probe, stuck)) return { ...findings, verdicts, examined };

  method.onPlan(sweeps + sweepsPerRound(rest.length));
  const sign = isSignReversed(verdicts) ? -1 : 1;
  const asItIs = { ...board, phase: { ...board.phase, stepDeg: sign * board.phase.stepDeg } };
  const { errors } = yield* readChannels({ ...probe, board: asItIs }, stuck);
  // States are counted from the first reading of their channel, which for these was wrong.
  const states = findings.states?.map((channels) =>
    channels.map((own, channel) => (isReversalStuck(probe, [stuck[channel]]) ? {} : own)),
  );
  return { ...findings, errors, states, verdicts, examined };
}

/** The table covers the points round the design frequency that stand clear of the noise. */
function foundIn(findings: Findings, { board, centre }: Probe, frequenciesHz: Float64Array): Found {
  const { name, errors, states, verdicts = [], examined = [] } = findings;
  const stuckOn = (channel: number): Pick<ChannelCalibration, 'stuckBits'> =>
    verdicts.at(channel)?.stuckBits.length ? { stuckBits: verdicts[channel].stuckBits } : {};
  const [first, end] = runAround(errors, centre, isClear);
  const points = errors.map((found, point) => ({
    frequencyHz: frequenciesHz[point],
    channels: found.map((error, i) => ({ ...toCorrect(error), ...stuckOn(i), ...states?.[point][i] })),
  }));
  const channels = withRipple(errors.slice(first, end), frequenciesHz.subarray(first), centre - first).map(
    (error, channel): ChannelEstimate => {
      const stuckBits = stuckOn(channel).stuckBits?.map((bit) => ({ ...bit, name: bitName(board, bit) }));
      return stuckBits ? { ...error, fault: 'stuck-bit', stuckBits } : error;
    },
  );
  const isReversed = isSignReversed(verdicts);
  return {
    calibration: { method: name, points: points.slice(first, end) },
    // States that run backwards are no measure of scatter.
    channels: states && !isReversed ? withStateErrors(channels, states[centre]) : channels,
    frequencyHz: frequenciesHz[centre],
    examined,
    isSignReversed: isReversed,
  };
}

/** By a vote of the channels that can tell. */
function isSignReversed(verdicts: readonly BitVerdict[]): boolean | undefined {
  const votes = verdicts.flatMap((verdict) => verdict.isSignReversed ?? []);
  return votes.length > 0 ? 2 * sum(votes.map(Number)) > votes.length : undefined;
}

function requireClear(errors: readonly ChannelEstimate[]): void {
  if (isClear(errors)) return;
  throw new InstrumentError(
    'the VNA',
    "shows little but noise as the board's codes change. Check the cables, the power and the BENCH file's " +
      'parameter, or narrow the IF bandwidth.',
  );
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
