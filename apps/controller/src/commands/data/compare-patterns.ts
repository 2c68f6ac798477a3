import {
  compareCuts,
  compareSpheres,
  type Comparison,
  cutUnderMask,
  planeName,
  type SphereComparison,
} from '@beambench/analysis';
import { InputError } from '@beambench/kernel';
import {
  hertz,
  HOW_TO_READ,
  metricsTable,
  overlayFigure,
  overlayTraces,
  scoreFacts,
  scoresOf,
} from '../../reports/comparison.js';
import { fixed } from '../../terminal/text.js';
import type { Compared, LimitOptions } from './limits.js';
import type { Opened } from './open.js';
import { type Pair, type PairOptions, pairPatterns } from './pair-patterns.js';
import type { Model } from './simulation.js';

export interface PatternOptions extends PairOptions, Pick<LimitOptions, 'maskAbsolute'> {
  readonly floor: number;
}

export function comparePatternFiles(
  file: Opened<'pattern'>,
  other: Opened<'pattern'> | Model,
  title: string,
  options: PatternOptions,
): Compared {
  const pair = pairPatterns(file, other, options);
  const { measured, simulated, plane, aimDeg } = pair;
  const floorDb = options.floor;
  if (plane) return ofCuts(compareCuts(measured, simulated, { floorDb, aimDeg }), pair, title, options);
  const comparison = compareSpheres(measured, simulated, { floorDb, rotationDeg: options.rotation });
  return ofSpheres(comparison, pair, title, options);
}

function ofCuts(comparison: Comparison, pair: Pair, title: string, options: PatternOptions): Compared {
  const { measured, simulated, plane } = pair;
  const frequencyHz = measured.frequencyHz ?? simulated.frequencyHz ?? null;
  const remedy = options.reverseAngle ? 'try it without --reverse-angle' : 'if so, give --reverse-angle';
  const reversed = `the measurement's mirror image fits better, so its angle may run the other way; ${remedy}`;
  return {
    json: {
      kind: 'cuts',
      ...scoresOf(comparison),
      frequencyHz,
      plane,
      quantities: { measured: measured.quantity, simulated: simulated.quantity },
    },
    facts: [
      ...(frequencyHz === null ? [] : [['Frequency', hertz(frequencyHz)] as const]),
      ...(plane && !('phiDeg' in plane && plane.phiDeg === 0) ? [['Plane', planeName(plane)] as const] : []),
      ...scoreFacts(comparison),
    ],
    tables: [metricsTable(comparison)],
    views: {
      db: (plots) => overlayFigure(plots, comparison, title),
      polar: ({ polarFigure }) => polarFigure(overlayTraces(comparison), { title }),
    },
    notes: [...pair.notes, ...(comparison.looksReversed ? [reversed] : [])],
    howToRead: HOW_TO_READ,
    values: {
      maxRms: comparison.rmsErrorDb,
      maxStray: comparison.straySignalDb,
      maxLevelOffset: comparison.levelOffsetDb,
      maxPointing: comparison.pointingOffsetDeg,
      maxWidthChange: comparison.differences.hpbwDeg,
      maxSll: comparison.measured.sllDb,
    },
    maskUnit: 'deg',
    underMask: (mask) => cutUnderMask(measured, mask, options.maskAbsolute),
  };
}

/** The limits on width and side lobes hold in both planes. */
function ofSpheres(whole: SphereComparison, pair: Pair, title: string, options: PatternOptions): Compared {
  const { rotationDeg, crossPlane, errorMap, ...comparison } = whole;
  const main = ofCuts(comparison, pair, title, options);
  const { overlay: _, ...crossScores } = crossPlane;
  const planes = [comparison, crossPlane];
  const widthChanges = planes.flatMap(({ differences }) => differences.hpbwDeg ?? []);
  const sideLobes = planes.flatMap(({ measured }) => measured.sllDb ?? []);
  const reachDb = Math.max(1, Math.ceil(3 * comparison.rmsErrorDb));
  return {
    ...main,
    json: { ...main.json, kind: 'spheres', rotationDeg, crossPlane: crossScores },
    facts: [
      ...main.facts,
      ['Rotation about x, y, z', rotationDeg.map((angle) => fixed(angle, 1, '°')).join(', ')],
    ],
    tables: [metricsTable(comparison, 'Through z and the peak'), metricsTable(crossPlane, 'Across that')],
    views: {
      ...main.views,
      cross: (plots) =>
        overlayFigure(plots, { ...crossPlane, floorDb: comparison.floorDb }, `${title}, across the peak`),
      map: ({ mapFigure }) =>
        mapFigure(
          { x: errorMap.phisDeg, y: errorMap.thetasDeg, values: errorMap.valuesDb },
          {
            title,
            xLabel: "The model's φ (°)",
            yLabel: "The model's θ (°)",
            valueLabel: 'Measured, aligned, minus simulated (dB)',
            range: [-reachDb, reachDb],
          },
        ),
    },
    values: {
      ...main.values,
      maxWidthChange: widthChanges.sort((a, b) => Math.abs(b) - Math.abs(a)).at(0) ?? null,
      maxSll: sideLobes.length > 0 ? Math.max(...sideLobes) : null,
    },
    underMask: () => {
      throw new InputError('a mask holds for one cut, so choose it with --phi or --theta');
    },
  };
}
