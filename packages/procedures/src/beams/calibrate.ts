import { type Doubt, type Trends, trendsOf } from '@beambench/analysis';
import { type Bench, toArrayFile, writeCalibration } from '@beambench/formats';
import {
  type ArrayDesign,
  buildArray,
  checkDistance,
  type ComplexArray,
  InputError,
  type Resolution,
} from '@beambench/kernel';
import { entryFor } from '../bench/connect.js';
import { checkedReadings, type Plan, read, type Reading, type Survey } from '../loop/plan.js';
import { runPlan } from '../loop/run-plan.js';
import { type RunOptions, withRun } from '../runs/run.js';
import { phaseSignRemedy } from './assumptions.js';
import { boardFor } from './board.js';
import { expectedFields } from './expected-fields.js';
import { findErrors, type Found, likelySweeps, type Method } from './find-errors.js';
import { planBeam } from './plan-beam.js';
import { alternated, type Probe } from './probe.js';

export interface CalibrateOptions extends RunOptions {
  /** Where the receiver stands, from broadside. A positioner, if the bench has one, turns there. Default 0. */
  readonly angleDeg?: number;
  /** From the array's centre to the receiver. By default the BENCH file's, or else the far field. */
  readonly distanceM?: number;
  /** Uses only the level of each reading. */
  readonly isPowerOnly?: boolean;
  /** Also measures each state: all of them, or those that beams at these scans can use. */
  readonly states?: 'all' | { readonly scansDeg: readonly number[] };
  readonly onProgress?: (done: number, total: number) => void;
}

export interface Calibrated extends Found, Trends {
  /** Why the table should not be used as it is. Empty if nothing speaks against it. */
  readonly doubts: readonly Doubt[];
  /** The range that was allowed for. */
  readonly distanceM?: number;
  /** What to change, with the doubt `reversed-phase-sign`. */
  readonly signRemedy?: string;
  /** The CALIBRATION file, in the run's folder. */
  readonly file: string;
  readonly sweeps: number;
}

type Estimate = Omit<Calibrated, 'file' | 'sweeps'>;

/** Measures every channel's gain and phase over the VNA's sweep, with all channels on. */
export async function calibrate(
  design: ArrayDesign,
  bench: Bench,
  options: CalibrateOptions,
): Promise<Calibrated> {
  const { angleDeg = 0, isPowerOnly = false, states, distanceM = bench.distanceM } = options;
  if (!(Math.abs(angleDeg) < 90))
    throw new InputError(`the receiver must be in front of the array, not at ${angleDeg}°`);
  if (isPowerOnly && states) throw new InputError('states can be measured only from readings with phase');
  checkDistance(buildArray(design), distanceM);
  const board = boardFor(bench, buildArray(design));
  entryFor(bench, 'vna');
  const beamsFor: Method['states'] =
    states &&
    ((calibration) =>
      states === 'all'
        ? states
        : states.scansDeg.map((scanDeg) => planBeam(design, bench, { scanDeg, calibration }).codes));
  if (typeof states === 'object') for (const scanDeg of states.scansDeg) planBeam(design, bench, { scanDeg });

  const thetaDeg = bench.positioner && angleDeg;
  const rest = Array.from({ length: buildArray(design).feed.channels }, () => ({ phase: 0, attenuation: 0 }));
  let total = 0;
  const method: Method = { isPowerOnly, states: beamsFor, onPlan: (planned) => (total = planned) };

  function* planAt(facingDeg: number, frequenciesHz: Float64Array): Plan<Estimate> {
    const { first, ...expectation } = expectedFields(design, board, frequenciesHz, {
      angleDeg: facingDeg,
      distanceM,
    });
    const usable = ({ traces: [{ re, im }] }: Reading): ComplexArray => ({
      re: re.subarray(first),
      im: im.subarray(first),
    });
    const probe: Probe = {
      board,
      ...expectation,
      *read(codes) {
        return usable(yield* read({ codes, thetaDeg }));
      },
      *checked(count) {
        return (yield* checkedReadings()).slice(-count).map(usable);
      },
    };
    const found = yield* findErrors(probe, frequenciesHz.subarray(first), method);
    const trends = trendsOf(buildArray(design, found.frequencyHz), found.channels, facingDeg);
    return {
      ...found,
      calibration: { ...found.calibration, ...(bench.virtual && { virtual: true }) },
      ...doubtsOf(found, trends, board, distanceM),
      distanceM,
      ...(found.isSignReversed && { signRemedy: phaseSignRemedy(bench) }),
    };
  }

  const survey: Survey<Estimate> = {
    roles: bench.positioner ? ['beamformer', 'positioner'] : ['beamformer'],
    plan: (frequenciesHz) => atReachedAngle(angleDeg, (facingDeg) => planAt(facingDeg, frequenciesHz)),
    outline: [{ thetaDeg }],
    likelyReadings: likelySweeps(board, rest.length, { isPowerOnly, states }),
    reference: {
      when: bench.beamformer?.driver === 'manual' ? 'on resuming' : 'throughout',
      isPowerOnly,
      // The first readings by power differ in one channel alone, and so are no witness to each other.
      states: isPowerOnly ? [rest, alternated(board, rest)].map((codes) => ({ codes, thetaDeg })) : undefined,
    },
  };
  function onReading(done: number): void {
    if (done > 0) options.onProgress?.(done, Math.max(done, total));
  }

  const inputs = {
    array: toArrayFile(design),
    bench: bench.written,
    angleDeg,
    isPowerOnly,
    states,
    ...(options.distanceM !== undefined && { distanceM }),
  };
  return withRun({ command: 'calibrate', ...options }, inputs, async (run) => {
    const { result, readings } = await runPlan(bench, survey, run, { ...options, onReading });
    const file = await run.save('calibration.json', writeCalibration(result.calibration));
    return { ...result, sweeps: readings.length, file };
  });
}

/** A tenth of a degree tilts the phases of a long array by degrees, so the plan is made anew for the angle that its first reading reports. */
function* atReachedAngle<Result>(angleDeg: number, planAt: (angleDeg: number) => Plan<Result>): Plan<Result> {
  const opening = planAt(angleDeg).next();
  if (opening.done) return opening.value;
  const first = yield opening.value;
  const plan = planAt(first[0].thetaDeg ?? angleDeg);
  plan.next();
  let step = plan.next(first);
  while (!step.done) step = plan.next(yield step.value);
  return step.value;
}

/** With a distance stated, a bowl in the phases is the board's own. Attenuators undo any taper that the feed has. */
function doubtsOf(
  { isSignReversed }: Found,
  trends: Trends,
  board: Resolution,
  distanceM?: number,
): Pick<Calibrated, 'doubts' | keyof Trends> {
  const suggestedDistanceM = distanceM === undefined ? trends.suggestedDistanceM : undefined;
  const edgeExcessDb = board.attenuation ? undefined : trends.edgeExcessDb;
  const doubts = [
    isSignReversed === true && 'reversed-phase-sign',
    suggestedDistanceM !== undefined && 'short-range',
    edgeExcessDb !== undefined && 'other-taper',
  ] as const;
  return { doubts: doubts.filter((doubt) => doubt !== false), suggestedDistanceM, edgeExcessDb };
}
