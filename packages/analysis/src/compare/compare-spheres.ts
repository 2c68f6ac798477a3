import { InputError, type Pattern, steps } from '@beambench/kernel';
import { type CompareOptions, type Comparison, type PlaneComparison, sideBySide } from './comparison.js';
import { cutMetrics } from './cut-metrics.js';
import { floorOf, isClearlyBetter, scoresOf } from './level-fit.js';
import { fineStepDeg, mapOf, reverseAngles, type SphereMap } from './planes.js';
import {
  angleBetweenDeg,
  fromAngles,
  phiOf,
  type Rotation,
  thetaOf,
  toAngles,
  toVector,
  turn,
  type Vector,
} from './rotation.js';
import { levelDbAt, type Sphere, toSphere } from './sphere.js';
import { fitSpheres } from './sphere-fit.js';

export interface SphereOptions extends Pick<CompareOptions, 'floorDb' | 'isUnshifted'> {
  /** How the model sits on the mount: turned about x, then y, then z. The fit starts from here. */
  readonly rotationDeg?: Vector;
}

/**
 * The scores weigh each direction by its solid angle. `pointingOffsetDeg` is how far the fit moved the model's
 * peak, and has no sign. The plane is the model's cut through its z axis and its peak.
 */
export interface SphereComparison extends Comparison {
  /** The whole rotation from model to mount, as `SphereOptions` takes it. */
  readonly rotationDeg: Vector;
  /** The great circle through the peak at right angles to the first, with angles from the peak. */
  readonly crossPlane: PlaneComparison;
  /** Measured, aligned unless `isUnshifted`, minus simulated, above the floor, in the model's frame. */
  readonly errorMap: SphereMap;
}

/** Patterns over two angles, on any grids. Fits a level and a rotation, as `compareCuts` fits level and pointing. */
export function compareSpheres(
  measured: Pattern,
  simulated: Pattern,
  options: SphereOptions = {},
): SphereComparison {
  const floorDb = floorOf(options);
  const [range, model] = [
    toSphere(measured, 'the measured pattern'),
    toSphere(simulated, 'the simulated pattern'),
  ];
  const mounted = fromAngles(options.rotationDeg ?? [0, 0, 0]);
  const fit = fitSpheres(range, model, mounted);
  if (fit.misfit === Infinity) throw new InputError('the patterns cover too few of the same directions');
  // Either angle, reversed, gives a mirror image, and any two mirror images differ only by a rotation.
  const mirror = fitSpheres(
    toSphere(reverseAngles(measured, 'phiDeg'), 'the measured pattern'),
    model,
    mounted,
  );

  const drawn = options.isUnshifted ? { rotation: mounted, gainDb: 0 } : fit;
  // The floor follows the measurement's own level, so that an offset that is left in shows evenly.
  const alignedDb = (direction: Vector): number =>
    levelDbAt(range, turn(drawn.rotation, direction)) - fit.gainDb - model.peakDb;
  const errorDb = (direction: Vector): number =>
    Math.max(floorDb, alignedDb(direction)) -
    Math.max(floorDb, levelDbAt(model, direction) - model.peakDb) +
    (fit.gainDb - drawn.gainDb);
  const [thetaDeg, phiDeg] = [
    thetaOf(model.peak),
    Math.hypot(model.peak[0], model.peak[1]) < 1e-6 ? 0 : phiOf(model.peak),
  ];
  const sideways: Rotation = [toVector(90, phiDeg + 90), [0, 0, 0], model.peak];
  const inPlane = (at: (angleDeg: number) => Vector, aimDeg: number): PlaneComparison => {
    const fitted = comparePlane({ range, model, ...fit }, at, aimDeg);
    if (drawn === fit) return fitted;
    return { ...fitted, overlay: comparePlane({ range, model, ...drawn }, at, aimDeg).overlay };
  };
  return {
    ...scoresOf(fit, floorDb),
    pointingOffsetDeg: angleBetweenDeg(turn(mounted, model.peak), turn(fit.rotation, model.peak)),
    rotationDeg: toAngles(fit.rotation),
    looksReversed: isClearlyBetter(mirror, fit),
    ...inPlane((angle) => toVector(angle, phiDeg), thetaDeg),
    crossPlane: inPlane((angle) => turn(sideways, toVector(angle, 0)), 0),
    errorMap: mapOf(errorDb),
  };
}

function comparePlane(
  { range, model, rotation, gainDb }: { range: Sphere; model: Sphere; rotation: Rotation; gainDb: number },
  at: (angleDeg: number) => Vector,
  aimDeg: number,
): PlaneComparison {
  const stepDeg = Math.min(fineStepDeg(range), fineStepDeg(model));
  const anglesDeg = steps(-180, 179.99, stepDeg).map((angle) => angle + Math.round(aimDeg / 90) * 90);
  const [measured, simulated] = [
    covered(
      anglesDeg,
      anglesDeg.map((angle) => levelDbAt(range, turn(rotation, at(angle)))),
      aimDeg,
    ),
    covered(
      anglesDeg,
      anglesDeg.map((angle) => levelDbAt(model, at(angle))),
      aimDeg,
    ),
  ];
  const trace = (
    { thetaDeg, levelDb }: Pattern,
    referenceDb: number,
  ): PlaneComparison['overlay']['measured'] => ({
    anglesDeg: [...thetaDeg],
    levelsDb: Array.from(levelDb, (level) => level - referenceDb),
  });
  return {
    ...sideBySide(cutMetrics(measured, aimDeg), cutMetrics(simulated, aimDeg)),
    overlay: { measured: trace(measured, model.peakDb + gainDb), simulated: trace(simulated, model.peakDb) },
  };
}

/** The unbroken arc nearest to the peak. */
function covered(anglesDeg: Float64Array, levelsDb: Float64Array, aimDeg: number): Pattern {
  const isCovered = (i: number): boolean => i in levelsDb && !Number.isNaN(levelsDb[i]);
  const distance = (i: number): number => (isCovered(i) ? Math.abs(anglesDeg[i] - aimDeg) : Infinity);
  let first = anglesDeg.reduce((best, _, i) => (distance(i) < distance(best) ? i : best), 0);
  let last = first;
  while (isCovered(first - 1)) first--;
  while (isCovered(last + 1)) last++;
  if (last - first < 4)
    throw new InputError("the patterns do not both cover the model's peak; compare one cut instead");
  const thetaDeg = anglesDeg.slice(first, last + 1);
  return {
    quantity: 'level',
    thetaDeg,
    phiDeg: new Float64Array(thetaDeg.length),
    levelDb: levelsDb.slice(first, last + 1),
  };
}
