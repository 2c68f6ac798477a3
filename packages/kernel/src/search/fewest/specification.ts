// What a linear array must do, and whether a design does it.
import type { Beam } from '../../array/beam.js';
import { type ArrayDesign, THESIS_DEFAULTS } from '../../array/design.js';
import { type AnalyticElement, checkElement } from '../../array/element.js';
import type { Excitation } from '../../array/grouped.js';
import { buildArray, checkSpacing } from '../../array/phased-array.js';
import { steerBeam } from '../../array/steering.js';
import { checkTaper } from '../../array/taper.js';
import { InputError, requireCount, requireWithin } from '../../errors.js';
import {
  beamMetrics,
  checkSllLimit,
  scanLossDb,
  sideLobeLevelDb,
  STEPS_PER_DEG,
} from '../../metrics/beam-metrics.js';
import { feedLossDb } from '../../metrics/budget.js';
import { toleranceTrials, yieldOf } from '../../metrics/tolerance.js';
import { highest, steps } from '../../numbers.js';
import { FLOOR_DB } from '../../units.js';

const USUAL_EDGES = [0, 0.1, 0.25, 0.4, 0.55, 0.75, 1];
const FREQUENCIES_IN_BAND = 5;
const TRIALS = 500;

export interface Specification {
  /** The most that the half-power width may be, at broadside and at the lowest frequency. */
  readonly beamwidthDeg: number;
  /** As commanded at the design frequency. */
  readonly scanDeg: number;
  readonly sllLimitDb?: number;
  /** The most that the feed's loss and the scan loss may come to. Default 4 dB. */
  readonly lossLimitDb?: number;
  /** By default, the middle of the band. */
  readonly frequencyHz?: number;
  readonly bandHz?: readonly [low: number, high: number];
  readonly steering?: 'phase' | 'time-delay';
  /** At least `share` of arrays must meet the side-lobe limit, with these standard deviations on each channel. */
  readonly yield?: { readonly share: number; readonly gainDb: number; readonly phaseDeg: number };
  /** The spacings, raised-cosine edges and group sizes to choose from. */
  readonly spacingsWavelengths?: readonly number[];
  readonly edges?: readonly number[];
  readonly sizes?: readonly number[];
  readonly element?: AnalyticElement;
  readonly excitation?: Excitation;
}

export type Spec = Required<Omit<Specification, 'yield' | 'sizes'>> & Pick<Specification, 'yield' | 'sizes'>;

export function toSpec({
  bandHz,
  frequencyHz = bandHz ? (bandHz[0] + bandHz[1]) / 2 : THESIS_DEFAULTS.frequencyHz,
  sllLimitDb = THESIS_DEFAULTS.sllLimitDb,
  lossLimitDb = 4,
  steering = 'phase',
  spacingsWavelengths = [THESIS_DEFAULTS.spacingWavelengths],
  edges = USUAL_EDGES,
  element = THESIS_DEFAULTS.element,
  excitation = THESIS_DEFAULTS.excitation,
  ...rest
}: Specification): Spec {
  requireWithin('the beamwidth in degrees', rest.beamwidthDeg, 0.5, 45);
  requireWithin('the scan in degrees', rest.scanDeg, 0, 80);
  requireWithin('the loss limit in dB', lossLimitDb, 0, 30);
  checkSllLimit(sllLimitDb);
  checkElement(element);
  requireCount('the number of spacings to try', spacingsWavelengths.length, 1, 32);
  for (const spacing of spacingsWavelengths) checkSpacing(spacing);
  for (const edge of edges) checkTaper({ kind: 'raised-cosine', edge });
  for (const size of rest.sizes ?? []) requireCount("a group's size", size, 1, 256);
  const [low, high] = bandHz ?? [frequencyHz, frequencyHz];
  if (!(low <= frequencyHz && frequencyHz <= high && high <= 3 * low)) {
    throw new InputError('the band must run upward, hold the design frequency, and span at most 3:1');
  }
  if (rest.yield) requireWithin('the yield in per cent', 100 * rest.yield.share, 1, 99);
  const array = { frequencyHz, steering, spacingsWavelengths, edges, element, excitation };
  return { ...rest, ...array, bandHz: [low, high], sllLimitDb, lossLimitDb };
}

/** A spacing and a taper, and the fewest elements with which they can give the beamwidth. */
export interface Aperture {
  readonly spacing: number;
  readonly edge: number;
  readonly elements: number;
}

export function designWith(
  spec: Spec,
  { spacing, edge }: Omit<Aperture, 'elements'>,
  feed: ArrayDesign['feed'],
): ArrayDesign {
  const { frequencyHz, element, steering } = spec;
  const taper = { kind: 'raised-cosine', edge } as const;
  return {
    frequencyHz,
    spacingWavelengths: spacing,
    element,
    taper,
    feed,
    ...(steering !== 'phase' && { steering }),
  };
}

export function beamwidthOf(design: ArrayDesign, { bandHz }: Spec): number {
  return beamMetrics(steerBeam(buildArray(design, bandHz[0]), { scanDeg: 0 })).hpbwDeg ?? 180;
}

/** From the top of the band down, since that is where grating lobes come first. */
function frequenciesOf({ bandHz: [low, high] }: Spec, count: number): number[] {
  return [...new Set(Array.from({ length: count }, (_, i) => high - ((high - low) * i) / (count - 1)))];
}

/** Gives up, with the level that it has found, once that is above `hopelessDb`. */
function worstOver(
  design: ArrayDesign,
  frequenciesHz: number[],
  scansDeg: number[],
  hopelessDb: number,
): number {
  let worstDb = FLOOR_DB;
  for (const frequencyHz of frequenciesHz) {
    const array = buildArray(design, frequencyHz);
    for (const scanDeg of scansDeg) {
      worstDb = Math.max(worstDb, sideLobeLevelDb(steerBeam(array, { scanDeg })) ?? FLOOR_DB);
      if (worstDb > hopelessDb) return worstDb;
    }
  }
  return worstDb;
}

/** At a few scans, and the band's ends. */
export function roughSllDb(design: ArrayDesign, spec: Spec, hopelessDb = spec.sllLimitDb): number {
  const scansDeg = [1, 0, 0.8, 0.6, 0.4, 0.2].map((share) => share * spec.scanDeg);
  return worstOver(design, frequenciesOf(spec, 2), scansDeg, hopelessDb);
}

/** To a millionth of a dB, so that a lossless feed has none. */
function absorbedDb(beam: Beam): number {
  return Math.round(1e6 * feedLossDb(beam)) / 1e6 + 0;
}

/** The feed's loss at broadside and the scan loss together, wherever in the band they are worst. */
export function totalLossDb(design: ArrayDesign, spec: Spec): number {
  return highest(
    frequenciesOf(spec, 2).map((frequencyHz) => {
      const array = buildArray(design, frequencyHz);
      return absorbedDb(steerBeam(array, { scanDeg: 0 })) + scanLossDb(steerBeam(array, spec));
    }),
  );
}

/** A design that meets the specification. */
export interface Solution {
  readonly design: ArrayDesign;
  readonly shifters: number;
  readonly elements: number;
  /** At broadside, and at the lowest frequency. */
  readonly beamwidthDeg: number;
  /** The worst at any scan and frequency. Null if there is no side lobe. */
  readonly sllDb: number | null;
  /** What the feed absorbs at broadside, and at the widest scan, at the design frequency. */
  readonly feedLossDb: { readonly broadside: number; readonly scanned: number };
  readonly totalLossDb: number;
  /** With Wilson's 95 % interval. */
  readonly yield?: { readonly share: number; readonly interval: readonly [number, number] };
}

/** The full test: every 0.1° of scan at frequencies across the band, and then the trials. */
export function solutionOf(design: ArrayDesign, spec: Spec): Solution | undefined {
  const { scanDeg, sllLimitDb } = spec;
  if (roughSllDb(design, spec) > sllLimitDb) return undefined;
  const [beamwidthDeg, lossDb] = [beamwidthOf(design, spec), totalLossDb(design, spec)];
  if (beamwidthDeg > spec.beamwidthDeg || lossDb > spec.lossLimitDb) return undefined;
  const trials = spec.yield && passedTrials(design, spec, spec.yield);
  if (spec.yield && !trials) return undefined;
  const ladder = [scanDeg, ...steps(0, scanDeg, 1 / STEPS_PER_DEG).reverse()];
  const worstDb = worstOver(design, frequenciesOf(spec, FREQUENCIES_IN_BAND), ladder, sllLimitDb);
  if (worstDb > sllLimitDb) return undefined;
  const sllDb = worstDb > FLOOR_DB ? worstDb : null;

  const array = buildArray(design);
  const [broadside, scanned] = [0, scanDeg].map((at) => absorbedDb(steerBeam(array, { scanDeg: at })));
  const { channels: shifters, elements } = array.feed;
  const losses = { feedLossDb: { broadside, scanned }, totalLossDb: lossDb };
  return { design, shifters, elements, beamwidthDeg, sllDb, ...losses, ...(trials && { yield: trials }) };
}

/** Each trial array keeps its errors, and must meet the limit at broadside and both ends of the scan and the band. */
function passedTrials(design: ArrayDesign, spec: Spec, asked: NonNullable<Spec['yield']>): Solution['yield'] {
  const { sllLimitDb } = spec;
  const scans = [-1, 0, 1].map((side) => ({ scanDeg: side * spec.scanDeg }));
  const runs = frequenciesOf(spec, 2).map((frequencyHz) =>
    toleranceTrials(buildArray(design, frequencyHz), scans, { ...asked, sllLimitDb, trials: TRIALS }),
  );
  const levelsDb: number[] = [];
  for (let failed = 0; levelsDb.length < TRIALS;) {
    levelsDb.push(highest(runs.map((run) => run.next().value as number)));
    if (levelsDb[levelsDb.length - 1] > sllLimitDb) failed++;
    // Most designs fail by a wide margin, which a few trials show.
    const expected = levelsDb.length * (1 - asked.share);
    if (failed > Math.min(TRIALS * (1 - asked.share) + 1e-9, expected + 3 * Math.sqrt(expected) + 1))
      return undefined;
  }
  const found = yieldOf(levelsDb, sllLimitDb);
  return { share: found.yield, interval: found.interval };
}
