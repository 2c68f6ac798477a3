// Single cuts, and regular grids, out of patterns that cover more.
import { InputError, type Pattern, steps, wrapDeg } from '@beambench/kernel';
import { AXES, fromAngles, toVector, turnBack, type Vector } from './rotation.js';
import { levelDbAt, SAME_ANGLE_DEG, type Sphere, toSphere } from './sphere.js';

/** A great circle through the z axis at one φ, or a cone about it at one θ. */
export type Plane = { readonly phiDeg: number } | { readonly thetaDeg: number };

const isSame = (a: number, b: number): boolean => Math.abs(wrapDeg(a - b)) < SAME_ANGLE_DEG;

/** The plane that holds all of a pattern, if one does. Of two halves, the one with φ below 180° names it. */
export function planeOf({ thetaDeg, phiDeg }: Pattern): Plane | undefined {
  if (phiDeg.every((phi) => isSame(phi, phiDeg[0]) || isSame(phi + 180, phiDeg[0])))
    return { phiDeg: phiDeg.find((phi) => wrapDeg(phi + SAME_ANGLE_DEG) > 0) ?? phiDeg[0] };
  return thetaDeg.every((theta) => isSame(theta, thetaDeg[0])) ? { thetaDeg: thetaDeg[0] } : undefined;
}

/**
 * The pattern along a plane, with the angle along it as θ: signed θ on a great circle, or φ on a cone. Where the
 * plane has samples of its own they are taken, with their phase; elsewhere levels alone are interpolated.
 * `rotationDeg` first turns the pattern about x, y and z.
 */
export function cutOf(pattern: Pattern, plane: Plane, rotationDeg?: Vector): Pattern {
  const samples = rotationDeg ? [] : samplesOn(pattern, plane);
  const own = planeOf(pattern);
  if (own && samples.length < pattern.levelDb.length)
    throw new InputError(
      rotationDeg
        ? 'a single cut cannot be rotated'
        : `the pattern is one cut at ${planeName(own)}, not at ${planeName(plane)}`,
    );
  const isSampled = own !== undefined || new Set(samples.map(({ angleDeg }) => wrapDeg(angleDeg))).size >= 4;
  const cut = isSampled ? sampled(pattern, samples) : interpolated(pattern, plane, rotationDeg);
  const { quantity, frequencyHz, label, incidentPowerW } = pattern;
  const phiDeg = cut.thetaDeg.map(() => ('phiDeg' in plane ? plane.phiDeg : 0));
  // On a cone the angles no longer say where the unit vectors point.
  const components = 'phiDeg' in plane ? cut.components : undefined;
  return { quantity, frequencyHz, label, incidentPowerW, ...cut, phiDeg, components };
}

type Along = Pick<Pattern, 'thetaDeg' | 'levelDb' | 'phaseDeg' | 'components'>;

interface Sample {
  readonly index: number;
  readonly angleDeg: number;
  /** Each direction has two names, (θ, φ) and (−θ, φ + 180°), and the plane has this one by its other. */
  readonly isFolded: boolean;
}

function samplesOn({ thetaDeg, phiDeg }: Pattern, plane: Plane): Sample[] {
  const samples: Sample[] = [];
  thetaDeg.forEach((theta, index) => {
    const phi = phiDeg[index];
    const [isDirect, isFolded, angleDeg, foldedDeg] =
      'phiDeg' in plane
        ? [isSame(phi, plane.phiDeg), isSame(phi + 180, plane.phiDeg), theta, 0 - theta]
        : [isSame(theta, plane.thetaDeg), isSame(-theta, plane.thetaDeg), phi, phi + 180];
    if (isDirect) samples.push({ index, angleDeg, isFolded: false });
    else if (isFolded) samples.push({ index, angleDeg: foldedDeg, isFolded });
  });
  return samples.sort((a, b) => a.angleDeg - b.angleDeg);
}

function sampled(pattern: Pattern, samples: readonly Sample[]): Along {
  /** The unit vectors of θ and φ turn round when a direction takes its other name. */
  const wave = (
    { levelDb, phaseDeg }: Pick<Pattern, 'levelDb' | 'phaseDeg'>,
    polarisation?: string,
  ): Pick<Pattern, 'levelDb' | 'phaseDeg'> => ({
    levelDb: Float64Array.from(samples, ({ index }) => levelDb[index]),
    phaseDeg:
      phaseDeg &&
      Float64Array.from(samples, ({ index, isFolded }) =>
        isFolded && (polarisation === 'theta' || polarisation === 'phi')
          ? wrapDeg(phaseDeg[index] + 180)
          : phaseDeg[index],
      ),
  });
  const { components } = pattern;
  return {
    thetaDeg: Float64Array.from(samples, ({ angleDeg }) => angleDeg),
    ...wave(pattern, components?.length === 1 ? components[0].polarisation : undefined),
    components: components?.map((one) => ({ ...one, ...wave(one, one.polarisation) })),
  };
}

function interpolated(pattern: Pattern, plane: Plane, rotationDeg?: Vector): Along {
  const sphere = toSphere(pattern, 'the pattern');
  const rotation = rotationDeg ? fromAngles(rotationDeg) : AXES;
  const at = (angle: number): Vector =>
    'phiDeg' in plane ? toVector(angle, plane.phiDeg) : toVector(plane.thetaDeg, angle);
  const anglesDeg = steps(-180, 179.99, fineStepDeg(sphere));
  const levelsDb = anglesDeg.map((angle) => levelDbAt(sphere, turnBack(rotation, at(angle))));
  const isCovered = (_: number, i: number): boolean => !Number.isNaN(levelsDb[i]);
  const thetaDeg = anglesDeg.filter(isCovered);
  if (thetaDeg.length < 4) throw new InputError(`the pattern does not cover ${planeName(plane)}`);
  return { thetaDeg, levelDb: levelsDb.filter(isCovered) };
}

export function planeName(plane: Plane): string {
  return 'phiDeg' in plane ? `φ = ${plane.phiDeg}°` : `θ = ${plane.thetaDeg}°`;
}

/** A round step that loses nothing of the sphere's detail. */
export function fineStepDeg({ stepDeg }: Sphere): number {
  return [1, 0.5, 0.2, 0.1, 0.05].find((step) => step <= stepDeg / 2) ?? 0.02;
}

/** As if the positioner had counted one angle the other way. */
export function reverseAngles(pattern: Pattern, axis: 'thetaDeg' | 'phiDeg'): Pattern {
  return { ...pattern, [axis]: pattern[axis].map((angle) => 0 - angle) };
}

/** Levels on a regular grid, a row for each θ. NaN where there is none. */
export interface SphereMap {
  readonly thetasDeg: Float64Array;
  readonly phisDeg: Float64Array;
  readonly valuesDb: Float64Array;
}

export function mapOf(valueDbAt: (direction: Vector) => number): SphereMap {
  const [thetasDeg, phisDeg] = [steps(0, 180, 1), steps(-180, 180, 1)];
  const valuesDb = Float64Array.from({ length: thetasDeg.length * phisDeg.length }, (_, i) =>
    valueDbAt(toVector(thetasDeg[Math.floor(i / phisDeg.length)], phisDeg[i % phisDeg.length])),
  );
  return { thetasDeg, phisDeg, valuesDb };
}

export function sphereMap(pattern: Pattern): SphereMap {
  const sphere = toSphere(pattern, 'the pattern');
  return mapOf((direction) => levelDbAt(sphere, direction));
}
