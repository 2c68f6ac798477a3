import { buildArray } from '../../array/phased-array.js';
import { steerBeam } from '../../array/steering.js';
import { sideLobeLevelDb } from '../../metrics/beam-metrics.js';
import { seededRandom } from '../../random.js';
import { radians } from '../../units.js';
import { type Budget, startMeter } from '../budget.js';
import { confirmAndPrice, type Price } from '../penalty.js';
import { fewestRandom } from './random.js';
import { fewestInterwoven, fewestUniform } from './regular.js';
import {
  type Aperture,
  beamwidthOf,
  designWith,
  type Solution,
  type Spec,
  type Specification,
  toSpec,
} from './specification.js';

const USUAL_MOVES = 300_000;
const MOST_ELEMENTS = 1024;

export type Family = 'uniform' | 'random' | 'interwoven';

export interface FamilyDesign extends Solution {
  readonly family: Family;
  /** At the design frequency. */
  readonly price: Price;
}

export interface FewestOptions extends Budget {
  /** `spent` is the share of the budget, which only the random groups use. */
  readonly onProgress?: (family: Family, spent: number) => void;
}

/**
 * The linear array with the fewest shifters that was found to meet the specification, in each family that has one.
 * Fewest first, then least loss.
 */
export async function fewestShifters(
  specification: Specification,
  options: FewestOptions = {},
): Promise<{ designs: FamilyDesign[]; moves: number }> {
  const { signal, onProgress } = options;
  const spec = toSpec(specification);
  const apertures = spec.spacingsWavelengths.flatMap((spacing) =>
    spec.edges.flatMap((edge) => apertureFor(spec, spacing, edge)),
  );
  const uniform = await fewestUniform(spec, apertures, signal);
  onProgress?.('interwoven', 0);
  const interwoven = await fewestInterwoven(spec, apertures, signal);
  const meter = startMeter(options, USUAL_MOVES, () => onProgress?.('random', meter.spent()));
  const random = await fewestRandom(spec, apertures, meter, seededRandom(options.seed ?? 1));

  const found = [
    ['uniform', uniform],
    ['random', random],
    ['interwoven', interwoven],
  ] as const;
  const designs = found.flatMap(([family, solution]): FamilyDesign[] => {
    if (!solution) return [];
    const sllDb = sideLobeLevelDb(steerBeam(buildArray(solution.design), spec));
    return [
      { family, ...solution, price: confirmAndPrice(solution.design, { scanDeg: spec.scanDeg, sllDb }) },
    ];
  });
  designs.sort((a, b) => a.shifters - b.shifters || a.totalLossDb - b.totalLossDb);
  return { designs, moves: meter.moves() };
}

/** None, if the taper's own side lobes are well above the limit. */
function apertureFor(spec: Spec, spacing: number, edge: number): Aperture[] {
  const fullArrayOf = (elements: number): ReturnType<typeof designWith> =>
    designWith(
      spec,
      { spacing, edge },
      { kind: 'grouped', order: Array<number>(elements).fill(1), excitation: spec.excitation },
    );
  // No taper gives a narrower beam than none, whose width is 0.886 λ/L; a directive element can take a little off.
  let elements = Math.max(2, Math.floor(0.7 / (radians(spec.beamwidthDeg) * spacing)));
  while (elements <= MOST_ELEMENTS) {
    const overWidth = beamwidthOf(fullArrayOf(elements), spec) / spec.beamwidthDeg;
    if (overWidth <= 1) break;
    elements = Math.max(elements + 1, Math.floor(0.98 * elements * Math.min(2, overWidth)));
  }
  if (elements > MOST_ELEMENTS) return [];
  const sllDb = sideLobeLevelDb(steerBeam(buildArray(fullArrayOf(elements)), { scanDeg: 0 })) ?? -Infinity;
  return sllDb > spec.sllLimitDb + 1 ? [] : [{ spacing, edge, elements }];
}
