import type { Beam } from '../array/beam.js';
import { isPlanar, type PhasedArray } from '../array/phased-array.js';
import { steerBeam } from '../array/steering.js';
import { type ComplexArray, complexArray, magnitudes } from '../complex.js';
import { InputError, requireCount, requireWithin } from '../errors.js';
import { beamMetrics, type BeamMetrics, STEPS_PER_DEG } from '../metrics/beam-metrics.js';
import { highest } from '../numbers.js';
import { dbToAmplitude } from '../units.js';
import { combine, spreadOf } from './beam-cost.js';
import { type BeamLimits, checkedLimits, goalSampler, INSIDE } from './beam-goal.js';
import { bestSetting, type BoardStates, boardOfHardware, statesOf } from './board-states.js';
import { letOthersRun } from './budget.js';
import { judge, type Miss, type SynthesizedBeam } from './judge-beam.js';
import { optimiseWeights, SHARPNESS } from './weights.js';

const MOST_CHANNELS = 128;
const MOST_APERTURE_WAVELENGTHS = 256;
const WIDEST_DEG = 89;
const MOST_BEAMS = 2000;
/** The cost's directivity comes from one cut and its pointing from three samples, so a miss is fed back. */
const MOST_ATTEMPTS = 4;
/** The last answer is a good start for a scan this near it. */
const NEAR_DEG = 0.25;

export interface Synthesis extends BeamLimits {
  /** Left out, every 0.1° on both sides, out to where the limits can no longer be met. */
  readonly scansDeg?: readonly number[];
  /** Chooses among this board's states, in place of those in the array's `hardware` or of any complex weights. */
  readonly board?: BoardStates;
}

export interface SynthesisResult {
  /** In rising scan. */
  readonly beams: readonly SynthesizedBeam[];
  /** To both sides. Null if broadside misses a limit, or if the scans were given. */
  readonly maxScanDeg: number | null;
  /** The limits that are missed one step farther out. */
  readonly limitedBy: readonly Miss[];
}

export interface SynthesisOptions {
  readonly signal?: AbortSignal;
  readonly onBeam?: (beam: SynthesizedBeam) => void;
}

/** For each scan of a linear array, the weights whose side lobes lie farthest below the limits. */
export async function synthesize(
  array: PhasedArray,
  request: Synthesis = {},
  { signal, onBeam }: SynthesisOptions = {},
): Promise<SynthesisResult> {
  const solver = beamSolver(array, request);
  const [above, below] = [solver(), solver()];
  async function form(scanDeg: number): Promise<SynthesizedBeam> {
    const beam = (scanDeg < 0 ? below : above)(scanDeg);
    onBeam?.(beam);
    await letOthersRun();
    return beam;
  }

  const beams: SynthesizedBeam[] = [];
  if (request.scansDeg) {
    requireCount('the number of scans', request.scansDeg.length, 1, MOST_BEAMS);
    for (const scanDeg of request.scansDeg)
      requireWithin('the scan in degrees', scanDeg, -WIDEST_DEG, WIDEST_DEG);
    for (const scanDeg of [...new Set(request.scansDeg)].sort((a, b) => a - b)) {
      beams.push(await form(scanDeg));
      if (signal?.aborted) break;
    }
    return { beams, maxScanDeg: null, limitedBy: [] };
  }

  beams.push(await form(0));
  let limitedBy = beams[0].misses;
  if (limitedBy.length > 0) return { beams, maxScanDeg: null, limitedBy };
  for (let step = 1; step <= WIDEST_DEG * STEPS_PER_DEG && !signal?.aborted; step++) {
    const right = await form(step / STEPS_PER_DEG);
    const left = isSymmetric(array, request) ? mirrored(right) : await form(-right.scanDeg);
    limitedBy = [...new Set([...right.misses, ...left.misses])];
    if (limitedBy.length > 0) break;
    beams.unshift(left);
    beams.push(right);
  }
  return { beams, maxScanDeg: beams[beams.length - 1].scanDeg, limitedBy };
}

/** With real currents and an even element, conjugate weights give the mirror image of a beam. */
function isSymmetric(
  { feed, element, hardware }: PhasedArray,
  { board, masks = [], nulls = [] }: Synthesis,
): boolean {
  const isPlain = !board && !hardware && masks.length + nulls.length === 0;
  return isPlain && ['cos', 'isotropic'].includes(element.kind) && feed.entries.every(({ im }) => im === 0);
}

function mirrored(beam: SynthesizedBeam): SynthesizedBeam {
  const weights = { re: beam.weights.re, im: beam.weights.im.map((part) => -part) };
  return { ...beam, scanDeg: -beam.scanDeg, peakDeg: -beam.peakDeg, weights };
}

/** Makes solvers that share the array's tables. Each starts from its last answer, which is quick for a nearby scan. */
export function beamSolver(
  array: PhasedArray,
  request: Synthesis,
): () => (scanDeg: number) => SynthesizedBeam {
  if (isPlanar(array))
    throw new InputError('weights can be synthesised for a linear array only, and this one is planar');
  const { channels } = array.feed;
  requireCount('the number of channels to synthesise', channels, 2, MOST_CHANNELS);
  requireWithin(
    'the aperture to synthesise, in wavelengths,',
    array.apertureWavelengths,
    0,
    MOST_APERTURE_WAVELENGTHS,
  );
  const board = request.board ?? boardOfHardware(array);
  const limits = checkedLimits(request);
  const hasLevels = !limits.phaseOnly && (!board || board.attenuation !== undefined);
  const states = board && statesOf(board, array);
  const sample = goalSampler(array, limits);
  const strengths = strengthsOf(board, array);

  /** Improves `corrections` in place, aiming for `margins` in place of the limits themselves. */
  function attempt(
    plain: PlainBeam,
    corrections: Float64Array,
    stages: readonly number[],
    margins: Margins,
  ): SynthesizedBeam {
    const { beam, metrics } = plain;
    const { rows, ...sampled } = sample(beam.scanDeg, margins.pointingDeg, metrics);
    const field = complexArray(sampled.strictness.length);
    combine(rows, beam.weights, field);
    const goal = {
      ...sampled,
      firmness: margins.firmness,
      mostSpread: spreadOf(field, sampled.firstEven) * dbToAmplitude(2 * margins.lossDb),
    };
    const ideal = optimiseWeights(rows, goal, beam.weights, corrections, stages);
    const strongest = highest(magnitudes(ideal));
    const setting = states
      ? bestSetting(rows, goal, states, ideal, hasLevels)
      : { weights: scaled(ideal, () => 1 / strongest) };
    return { ...judge({ ...beam, weights: setting.weights }, metrics, limits), ...setting };
  }

  return () => {
    const corrections = new Float64Array(hasLevels ? 2 * channels : channels);
    let lastDeg = NaN;
    return (scanDeg) => {
      const steered = steerBeam(array, { scanDeg });
      const beam = { ...steered, weights: scaled(steered.weights, (k) => strengths[k]) };
      const plain = { beam, metrics: beamMetrics(beam) };
      const isNear = Math.abs(scanDeg - lastDeg) < NEAR_DEG;
      if (!isNear) corrections.fill(0);
      lastDeg = scanDeg;

      let margins: Margins | undefined = {
        pointingDeg: INSIDE * limits.pointingDeg,
        lossDb: INSIDE * limits.directivityLossDb,
        firmness: 1,
      };
      const tried: SynthesizedBeam[] = [];
      while (margins && tried.length < MOST_ATTEMPTS) {
        const found = attempt(
          plain,
          corrections,
          isNear || tried.length > 0 ? SHARPNESS.warm : SHARPNESS.cold,
          margins,
        );
        margins = tightened(margins, found, limits, tried.push(found));
      }
      return tried.reduce((best, next) => (next.misses.length < best.misses.length ? next : best));
    };
  };
}

interface PlainBeam {
  readonly beam: Beam;
  readonly metrics: BeamMetrics;
}

interface Margins {
  readonly pointingDeg: number;
  readonly lossDb: number;
  readonly firmness: number;
}

/** By what the beam overshot, and by more with each attempt. Undefined if it overshot neither limit. */
function tightened(
  { pointingDeg, lossDb, firmness }: Margins,
  beam: SynthesizedBeam,
  limits: Required<BeamLimits>,
  attempts: number,
): Margins | undefined {
  const overDeg = Math.abs(beam.peakDeg - beam.scanDeg) - limits.pointingDeg;
  const overDb = beam.directivityLostDb - limits.directivityLossDb;
  if (overDeg <= 0 && overDb <= 0) return undefined;
  return {
    pointingDeg:
      overDeg > 0 ? Math.max(pointingDeg / 2, pointingDeg * (1 - 0.03 * attempts) - overDeg) : pointingDeg,
    lossDb: overDb > 0 ? lossDb - overDb - 0.01 * attempts : lossDb,
    firmness: 8 * firmness,
  };
}

/** What no code can put right: a dead channel, and any channel's gain on a board with no attenuators. */
function strengthsOf(board: BoardStates | undefined, { feed, hardware }: PhasedArray): number[] {
  return Array.from({ length: feed.channels }, (_, k) => {
    const error = board?.errors?.[k];
    if (error?.dead || hardware?.failed?.includes(k)) return 0;
    return error && !board.attenuation ? dbToAmplitude(error.gainDb) : 1;
  });
}

function scaled({ re, im }: ComplexArray, by: (channel: number) => number): ComplexArray {
  return { re: re.map((part, k) => part * by(k)), im: im.map((part, k) => part * by(k)) };
}
