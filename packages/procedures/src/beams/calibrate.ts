import { join } from 'node:path';
import { type Doubt, type Trends, trendsOf } from '@beambench/analysis';
import { type Bench, toArrayFile, writeCalibration } from '@beambench/formats';
import type { Beamformer, Positioner, Vna } from '@beambench/instruments';
import {
  type ArrayDesign,
  buildArray,
  type ChannelCodes,
  checkDistance,
  InputError,
  type Resolution,
} from '@beambench/kernel';
import { entryFor, withInstruments } from '../bench/connect.js';
import { type Run, type RunOptions, withRun } from '../runs/run.js';
import { phaseSignRemedy } from './assumptions.js';
import { boardFor } from './board.js';
import { expectedFields } from './expected-fields.js';
import { findErrors, type Found, type Method } from './find-errors.js';
import { planBeam } from './plan-beam.js';
import type { Probe } from './probe.js';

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

interface Sweep {
  readonly codes: readonly ChannelCodes[];
  readonly re: readonly number[];
  readonly im: readonly number[];
}

interface Instruments {
  readonly beamformer: Beamformer;
  readonly vna: Vna;
  readonly positioner?: Positioner;
}

/** Measures every channel's gain and phase over the VNA's sweep, with all channels on. */
export async function calibrate(
  design: ArrayDesign,
  bench: Bench,
  options: CalibrateOptions,
): Promise<Calibrated> {
  const { angleDeg = 0, isPowerOnly = false, states, signal, distanceM = bench.distanceM } = options;
  if (!(Math.abs(angleDeg) < 90))
    throw new InputError(`the receiver must be in front of the array, not at ${angleDeg}°`);
  if (isPowerOnly && states) throw new InputError('states can be measured only from readings with phase');
  checkDistance(buildArray(design), distanceM);
  const board = boardFor(bench, buildArray(design));
  const { parameter } = entryFor(bench, 'vna');
  const beamsFor: Method['states'] =
    states &&
    ((calibration) =>
      states === 'all'
        ? states
        : states.scansDeg.map((scanDeg) => planBeam(design, bench, { scanDeg, calibration }).codes));
  if (typeof states === 'object') for (const scanDeg of states.scansDeg) planBeam(design, bench, { scanDeg });

  async function job(run: Run<Sweep>, instruments: Instruments): Promise<Calibrated> {
    const { beamformer, vna, positioner } = instruments;
    const identities = { beamformer: beamformer.identity, vna: vna.identity };
    await run.note({
      instruments: { ...identities, ...(positioner && { positioner: positioner.identity }) },
    });
    positioner?.checkReach(angleDeg);
    const frequenciesHz = await vna.prepare([parameter]);
    await run.note({ frequenciesHz: [...frequenciesHz] });
    const reachedDeg = (await positioner?.moveTo(angleDeg, signal)) ?? angleDeg;
    const { first, ...expectation } = expectedFields(design, board, frequenciesHz, {
      angleDeg: reachedDeg,
      distanceM,
    });

    let [sweeps, total] = [0, 0];
    const read: Probe['read'] = async (codes) => {
      const earlier = run.earlier.at(sweeps);
      if (earlier && !isSweepOf(earlier, codes, frequenciesHz.length)) {
        throw new InputError(
          `${join(options.folder, 'readings.jsonl')}, line ${sweeps + 1}: this is not the sweep that belongs there; ` +
            'delete it and all that follow, and they will be taken again',
        );
      }
      const { re, im } = earlier ?? (await takeSweep(run, instruments, codes, signal));
      sweeps++;
      options.onProgress?.(sweeps, Math.max(sweeps, total));
      return { re: Float64Array.from(re.slice(first)), im: Float64Array.from(im.slice(first)) };
    };
    const method = { isPowerOnly, states: beamsFor, onPlan: (planned: number) => (total = planned) };
    const found = await findErrors({ board, read, ...expectation }, frequenciesHz.subarray(first), method);
    return {
      ...found,
      ...doubtsOf(
        found,
        trendsOf(buildArray(design, found.frequencyHz), found.channels, reachedDeg),
        board,
        distanceM,
      ),
      distanceM,
      ...(found.isSignReversed && { signRemedy: phaseSignRemedy(bench) }),
      sweeps,
      file: await run.save('calibration.json', writeCalibration(found.calibration)),
    };
  }

  const inputs = {
    array: toArrayFile(design),
    bench: bench.written,
    angleDeg,
    isPowerOnly,
    states,
    ...(options.distanceM !== undefined && { distanceM }),
  };
  const roles = ['beamformer', 'vna', ...(bench.positioner ? (['positioner'] as const) : [])] as const;
  return withRun({ command: 'calibrate', ...options }, inputs, (run: Run<Sweep>) =>
    withInstruments(bench, roles, run.log, (instruments) => job(run, instruments)),
  );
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

/** A line of the log may have been lost or edited, and every later sweep would then count for the wrong codes. */
function isSweepOf(sweep: Sweep, codes: readonly ChannelCodes[], points: number): boolean {
  const isTrace = (values: unknown): boolean =>
    Array.isArray(values) && values.length === points && values.every(Number.isFinite);
  return JSON.stringify(sweep.codes) === JSON.stringify(codes) && isTrace(sweep.re) && isTrace(sweep.im);
}

async function takeSweep(
  run: Run<Sweep>,
  { beamformer, vna }: Instruments,
  codes: readonly ChannelCodes[],
  signal?: AbortSignal,
): Promise<Sweep> {
  await beamformer.apply(codes, signal);
  const [{ re, im }] = await vna.sweep(signal);
  // A board that restarted meanwhile has lost its codes.
  await beamformer.confirm?.();
  const sweep = { codes, re: [...re], im: [...im] };
  run.append(sweep);
  return sweep;
}
