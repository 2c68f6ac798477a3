import {
  compareCuts,
  compareSpheres,
  type Comparison,
  cutUnderMask,
  type Plane,
  type PlaneComparison,
  planeName,
  type SphereComparison,
} from '@beambench/analysis';
import { InputError, type Quantity } from '@beambench/kernel';
import { metres } from '../../inputs/distance.js';
import { type Block, figure, onPage } from '../../report/blocks.js';
import { fixed } from '../../report/words.js';
import {
  type Drawn,
  HOW_TO_READ,
  metricsTable,
  overlayFigure,
  overlayTraces,
  reversedClause,
  scoreFacts,
  type Scores,
  scoresOf,
  shifted,
  signed,
} from '../comparison.js';
import type { Opened } from '../open.js';
import { hertz } from '../views.js';
import type { CompareInput } from './input.js';
import type { Compared } from './limits.js';
import { type Pair, pairPatterns } from './pair-patterns.js';
import type { Model } from './simulation.js';

const POLAR_RANGE_DB = 40;

interface BothKinds extends Scores {
  readonly frequencyHz: number | null;
  readonly plane?: Plane;
  /** At which the ARRAY was simulated. Absent for the far field. */
  readonly distanceM?: number;
  readonly quantities: Readonly<Record<'measured' | 'simulated', Quantity>>;
}

interface CutsResult extends BothKinds {
  readonly kind: 'cuts';
}

interface SpheresResult extends BothKinds, Pick<SphereComparison, 'rotationDeg'> {
  readonly kind: 'spheres';
  readonly crossPlane: Omit<PlaneComparison, 'overlay'>;
}

export type PatternsResult = CutsResult | SpheresResult;

export function comparePatternFiles(
  file: Opened<'pattern'>,
  other: Opened<'pattern'> | Model,
  title: string,
  input: CompareInput,
): Compared<PatternsResult> {
  const pair = pairPatterns(file, other, input);
  const { measured, simulated, plane, aimDeg } = pair;
  const { floorDb, rotationDeg, unshifted: isUnshifted } = input;
  return plane
    ? ofCuts(compareCuts(measured, simulated, { floorDb, isUnshifted, aimDeg }), pair, title, input)
    : ofSpheres(
        compareSpheres(measured, simulated, { floorDb, isUnshifted, rotationDeg }),
        pair,
        title,
        input,
      );
}

function unshifted({ levelOffsetDb }: Scores): Drawn {
  return { name: 'Measured, not shifted', apartDb: Math.abs(levelOffsetDb) };
}

function overlays(comparison: Comparison, title: string, drawn: Drawn): Block[] {
  return [
    figure('db', (plots) => overlayFigure(plots, comparison, title, drawn)),
    figure('polar', ({ polarFigure }) =>
      polarFigure(overlayTraces(comparison, drawn), { title, rangeDb: POLAR_RANGE_DB + drawn.apartDb }),
    ),
  ];
}

function ofCuts(
  comparison: Comparison,
  pair: Pair,
  title: string,
  input: CompareInput,
): Compared<CutsResult> {
  const { measured, simulated, plane } = pair;
  const { distanceM } = input;
  const frequencyHz = measured.frequencyHz ?? simulated.frequencyHz ?? null;
  const reversed = reversedClause(`${input.reverseAngle ? 'leave out' : 'give'} --reverse-angle`);
  return {
    result: {
      kind: 'cuts',
      ...scoresOf(comparison),
      frequencyHz,
      plane,
      distanceM,
      quantities: { measured: measured.quantity, simulated: simulated.quantity },
      notes: [...pair.notes, ...(comparison.looksReversed ? [reversed] : [])],
    },
    facts: [
      frequencyHz !== null && ['Frequency', hertz(frequencyHz)],
      plane && !('phiDeg' in plane && plane.phiDeg === 0) && ['Plane', planeName(plane)],
      distanceM !== undefined && ['Simulated at', `${metres(distanceM)}, with spherical waves`],
      ...scoreFacts(comparison),
    ],
    blocks: [
      ...overlays(comparison, title, (input.unshifted ? unshifted : shifted)(comparison)),
      metricsTable(comparison),
      onPage(() => [HOW_TO_READ]),
    ],
    values: {
      maxRmsDb: comparison.rmsErrorDb,
      maxStrayDb: comparison.straySignalDb,
      maxLevelOffsetDb: comparison.levelOffsetDb,
      maxPointingDeg: comparison.pointingOffsetDeg,
      maxWidthChangeDeg: comparison.differences.hpbwDeg,
      maxSllDb: comparison.measured.sllDb,
    },
    maskUnit: 'deg',
    underMask: (mask) => cutUnderMask(measured, mask, input.maskAbsolute),
  };
}

/** The limits on width and side lobes hold in both planes. */
function ofSpheres(
  whole: SphereComparison,
  pair: Pair,
  title: string,
  input: CompareInput,
): Compared<SpheresResult> {
  const { rotationDeg, crossPlane, errorMap, ...comparison } = whole;
  const main = ofCuts(comparison, pair, title, input);
  const { overlay: _, ...crossScores } = crossPlane;
  const planes = [comparison, crossPlane];
  const widthChanges = planes.flatMap(({ differences }) => differences.hpbwDeg ?? []);
  const sideLobes = planes.flatMap(({ measured }) => measured.sllDb ?? []);
  const reachDb = Math.max(1, Math.ceil(3 * comparison.rmsErrorDb));
  const moved = `moved ${fixed(comparison.pointingOffsetDeg, 2, '°')} and ${signed(-comparison.levelOffsetDb, ' dB')}`;
  const drawn = input.unshifted ? unshifted(comparison) : { name: `Measured, ${moved}`, apartDb: 0 };
  const middleDb = input.unshifted ? Math.round(comparison.levelOffsetDb) : 0;
  return {
    ...main,
    result: { ...main.result, kind: 'spheres', rotationDeg, crossPlane: crossScores },
    facts: [
      ...main.facts,
      ['Rotation about x, y, z', rotationDeg.map((angle) => fixed(angle, 1, '°')).join(', ')],
    ],
    blocks: [
      ...overlays(comparison, title, drawn),
      figure('cross', (plots) =>
        overlayFigure(plots, { ...comparison, ...crossPlane }, `${title}, across the peak`, drawn),
      ),
      figure('map', ({ mapFigure }) =>
        mapFigure(
          { x: errorMap.phisDeg, y: errorMap.thetasDeg, values: errorMap.valuesDb },
          {
            title: `${drawn.name}: ${title}`,
            xLabel: "The model's φ (°)",
            yLabel: "The model's θ (°)",
            valueLabel: 'Measured minus simulated (dB)',
            range: [middleDb - reachDb, middleDb + reachDb],
          },
        ),
      ),
      metricsTable(comparison, 'Through z and the peak'),
      metricsTable(crossPlane, 'Across that'),
      onPage(() => [HOW_TO_READ]),
    ],
    values: {
      ...main.values,
      maxWidthChangeDeg: widthChanges.sort((a, b) => Math.abs(b) - Math.abs(a)).at(0) ?? null,
      maxSllDb: sideLobes.length > 0 ? Math.max(...sideLobes) : null,
    },
    underMask: () => {
      throw new InputError('a mask holds for one cut, so choose it with --phi or --theta');
    },
  };
}
