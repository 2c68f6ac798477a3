/** Hidden errors, and how far an answer misses them: for the tests of calibration, and its benchmarks. */
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { SteeredCut } from '@beambench/analysis';
import { type Bench, readBench, writeBench } from '@beambench/formats';
import {
  amplitudeToDb,
  type ArrayDesign,
  buildArray,
  type Complex,
  cx,
  dbToAmplitude,
  degrees,
  elementCurrents,
  highest,
  magnitudes,
  plainArrayFactor,
  radians,
  type Random,
  SPEED_OF_LIGHT_M_PER_S,
  steerBeam,
  steps,
  sum,
  THESIS_DEFAULTS,
  wrapDeg,
} from '@beambench/kernel';
import type { RunOptions } from '@beambench/procedures';
import { startVirtualBench, type VirtualBench, type VirtualBenchOptions } from '@beambench/virtual-bench';

export interface GainAndPhase {
  readonly gainDb: number;
  readonly phaseDeg: number;
}

export const DESIGN: ArrayDesign = {
  frequencyHz: THESIS_DEFAULTS.frequencyHz,
  spacingWavelengths: 0.5,
  element: THESIS_DEFAULTS.element,
  taper: THESIS_DEFAULTS.taper,
  feed: { kind: 'grouped', order: [3, 2, 2, 3, 2, 2, 2, 2, 3, 3, 3, 3], excitation: 'uniform-current' },
};

export const SIX_SCANS_DEG = [-15, -9, -3, 3, 9, 15];

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export function rms(values: readonly number[]): number {
  return Math.sqrt(sum(values.map((value) => value ** 2)) / values.length);
}

/** RMS over the channels. What all of them share is no error, since nothing can measure it. */
export function rmsMiss(found: readonly GainAndPhase[], truth: readonly GainAndPhase[]): GainAndPhase {
  const spread = (misses: number[]): number => rms(misses.map((miss) => miss - sum(misses) / misses.length));
  const phasesDeg = found.map(({ phaseDeg }, i) => phaseDeg - truth[i].phaseDeg);
  return {
    gainDb: spread(found.map(({ gainDb }, i) => gainDb - truth[i].gainDb)),
    phaseDeg: spread(phasesDeg.map((phaseDeg) => wrapDeg(phaseDeg - phasesDeg[0]))),
  };
}

export function randomErrors(random: Random, channels = 12): GainAndPhase[] {
  return Array.from({ length: channels }, () => ({
    gainDb: 0.7 * random.normal(),
    phaseDeg: 15 * random.normal(),
  }));
}

export interface Range {
  readonly design?: ArrayDesign;
  readonly errors: readonly GainAndPhase[];
  readonly random: Random;
  readonly hasPhase: boolean;
  /** Relative to the peak. Default −45. */
  readonly noiseDb?: number;
  readonly depthWavelengths?: number;
}

/** Ways in which a real array and range differ from the ARRAY file. */
export interface Vices {
  readonly distanceM?: number;
  /** Of the elements' cos θ. Default 1. */
  readonly exponent?: number;
  /** The share of each element's current that flows in its neighbours too. */
  readonly coupling?: Complex;
  /** A second path, this far round from the first. */
  readonly echo?: { readonly size: Complex; readonly offsetDeg: number };
  /** Standard deviations of errors that are drawn anew for each cut, as other states have. */
  readonly states?: GainAndPhase;
  /** The board gives equal amplitudes, whatever the design's taper. */
  readonly isUntapered?: boolean;
}

/** A cut from −90° to 90° with phase and noise at −45 dB, as spherical waves from each element of `DESIGN`. */
export function spoiltCut(
  errors: readonly GainAndPhase[],
  vices: Vices,
  random: Random,
  scanDeg: number,
): SteeredCut {
  const { distanceM = 1e7, exponent = 1, coupling = cx.of(0), echo, states } = vices;
  const beam = steerBeam(buildArray(DESIGN), { scanDeg });
  const weights = errors.map(({ gainDb, phaseDeg }, i) => {
    const meant = cx.at(beam.weights, i);
    const size = dbToAmplitude(gainDb + (states?.gainDb ?? 0) * random.normal());
    const turnRad = radians(phaseDeg + (states?.phaseDeg ?? 0) * random.normal());
    return cx.mul(meant, cx.polar(vices.isUntapered ? size / cx.abs(meant) : size, turnRad));
  });
  const fed = elementCurrents(beam.array.feed, cx.toArray(weights));
  const fedAt = (n: number): Complex => (n in fed.re ? cx.at(fed, n) : cx.of(0));
  const range = (distanceM * DESIGN.frequencyHz) / SPEED_OF_LIGHT_M_PER_S;
  const towards = (theta: number): Complex =>
    Array.from(beam.array.elements.x, (x, n) => {
      const [across, out] = [range * Math.sin(radians(theta)) - x, range * Math.cos(radians(theta))];
      const path = Math.hypot(across, out);
      const size = (Math.max(0, out / path) ** exponent * range) / path;
      const current = cx.add(fedAt(n), cx.mul(coupling, cx.add(fedAt(n - 1), fedAt(n + 1))));
      return cx.mul(current, cx.polar(size, -2 * Math.PI * (path - range)));
    }).reduce(cx.add);
  const thetaDeg = steps(-90, 90, 1);
  const clean = Array.from(thetaDeg, (theta) =>
    echo ? cx.add(towards(theta), cx.mul(echo.size, towards(theta + echo.offsetDeg))) : towards(theta),
  );
  const sigma = (highest(clean.map(cx.abs)) * dbToAmplitude(-45)) / Math.SQRT2;
  const field = clean.map((value) => cx.add(value, cx.of(sigma * random.normal(), sigma * random.normal())));
  const pattern = {
    quantity: 'level',
    thetaDeg,
    phiDeg: thetaDeg.map(() => 0),
    levelDb: Float64Array.from(field, (value) => amplitudeToDb(cx.abs(value))),
    phaseDeg: Float64Array.from(field, (value) => degrees(cx.arg(value))),
  } as const;
  return { beam, pattern };
}

/** A cut of cos θ elements at every degree, by plain sums, with a level and a phase of its own. */
export function noisyCut(range: Range, scanDeg: number): SteeredCut {
  const { design = DESIGN, errors, random, noiseDb = -45, depthWavelengths = 0 } = range;
  const beam = steerBeam(buildArray(design), { scanDeg });
  const weights = errors.map(({ gainDb, phaseDeg }, i) =>
    cx.mul(cx.at(beam.weights, i), cx.polar(dbToAmplitude(gainDb), radians(phaseDeg))),
  );
  const thetaDeg = steps(-90, 90, 1);
  const phiDeg = new Float64Array(thetaDeg.length);
  const currents = elementCurrents(beam.array.feed, cx.toArray(weights));
  const u = thetaDeg.map((theta) => Math.sin(radians(theta)));
  const factor = plainArrayFactor(beam.array.elements, currents, { u, v: phiDeg });
  const path = cx.polar(dbToAmplitude(-40 * random.uniform()), 2 * Math.PI * random.uniform());
  const clean = Array.from(thetaDeg, (theta, i) => {
    const cos = Math.cos(radians(theta));
    return cx.mul(cx.mul(path, cx.at(factor, i)), cx.polar(cos, 2 * Math.PI * depthWavelengths * cos));
  });
  const sigma = (highest(clean.map(cx.abs)) * dbToAmplitude(noiseDb)) / Math.SQRT2;
  const field = clean.map((value) => cx.add(value, cx.of(sigma * random.normal(), sigma * random.normal())));
  const levelDb = Float64Array.from(field, (value) => amplitudeToDb(cx.abs(value)));
  const phaseDeg = range.hasPhase ? Float64Array.from(field, (value) => degrees(cx.arg(value))) : undefined;
  return { beam, pattern: { quantity: 'level', thetaDeg, phiDeg, levelDb, phaseDeg } };
}

/** The virtual bench's `noiseDb` that puts the noise `snrDb` below a faultless channel of two elements, the weaker kind. */
export function noiseForSnrDb(snrDb: number): number {
  const { feed, amplitudes } = buildArray(DESIGN);
  const broadside = sum(magnitudes(elementCurrents(feed, { re: amplitudes, im: amplitudes.map(() => 0) })));
  return amplitudeToDb((Math.SQRT2 * highest(amplitudes)) / broadside) - snrDb;
}

export interface Lab {
  readonly bench: Bench;
  readonly truth: VirtualBench['truth'];
  /** With a folder that does not exist yet. */
  readonly run: () => RunOptions;
}

export async function inLab<Result>(
  options: VirtualBenchOptions,
  job: (lab: Lab) => Promise<Result>,
): Promise<Result> {
  const [virtual, root] = [
    await startVirtualBench(DESIGN, { ...options, isInstant: true }),
    await mkdtemp(join(tmpdir(), 'beambench-')),
  ];
  let runs = 0;
  try {
    const bench = readBench({ name: 'virtual', content: writeBench(virtual.benchFile) });
    return await job({
      bench,
      truth: virtual.truth,
      run: () => ({ folder: join(root, String(++runs)), isDurable: false }),
    });
  } finally {
    await virtual.close();
    await rm(root, { recursive: true, force: true });
  }
}
