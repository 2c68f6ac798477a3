import { highest, InputError, type Pattern, radians, sum } from '@beambench/kernel';
import { cubic } from './cut.js';
import { phiOf, thetaOf, toVector, type Vector } from './rotation.js';

/** Angles closer than this are one angle: files round their radians. */
export const SAME_ANGLE_DEG = 0.005;
const WIDEST_STEP_DEG = 45.01;
/** A gap of more than this many steps was not measured. */
const MOST_STEPS_TO_BRIDGE = 3.5;

/** A pattern over two angles, however its file folds them, with seams and poles counted once. */
export interface Sphere {
  readonly peakDb: number;
  readonly peak: Vector;
  readonly isFull: boolean;
  /** The coarser of the usual steps in θ and φ. */
  readonly stepDeg: number;
  readonly meridians: readonly Meridian[];
  /** Power over the peak's; NaN where it is not covered. */
  readonly powerAt: (direction: Vector) => number;
}

/** The samples at one φ, in rising θ from 0° to 180°. */
interface Meridian {
  readonly phiDeg: number;
  /** The share of a turn that it stands for. */
  readonly widthDeg: number;
  readonly thetasDeg: readonly number[];
  readonly powers: readonly number[];
  readonly powerAt: (thetaDeg: number) => number;
}

export interface SphereSample {
  readonly direction: Vector;
  readonly power: number;
  readonly solidAngleSr: number;
}

const turnOf = (angleDeg: number): number => angleDeg - 360 * Math.floor((angleDeg + SAME_ANGLE_DEG) / 360);

/** `name` is for messages. */
export function toSphere({ thetaDeg, phiDeg, levelDb }: Pattern, name: string): Sphere {
  const peakDb = highest(levelDb);
  const samples: { theta: number; phi: number; power: number }[] = [];
  const isSigned = thetaDeg.some((theta) => turnOf(theta) > 180 + SAME_ANGLE_DEG);
  thetaDeg.forEach((angle, i) => {
    // (−θ, φ) is (θ, φ + 180°), and a cut that runs through a pole has it on both sides.
    const [theta, power] = [turnOf(angle), 10 ** ((levelDb[i] - peakDb) / 10)];
    if (theta <= 180 + SAME_ANGLE_DEG) samples.push({ theta, phi: turnOf(phiDeg[i]), power });
    if (isSigned && (theta >= 180 - SAME_ANGLE_DEG || theta <= SAME_ANGLE_DEG))
      samples.push({ theta: theta <= SAME_ANGLE_DEG ? 0 : 360 - theta, phi: turnOf(phiDeg[i] + 180), power });
  });
  const lines = clusters(samples, ({ phi }) => phi)
    .map((members) => {
      const points = clusters(members, ({ theta }) => theta);
      return {
        phiDeg: members[0].phi,
        thetasDeg: points.map(([{ theta }]) => theta),
        powers: points.map((repeats) => sum(repeats.map(({ power }) => power)) / repeats.length),
      };
    })
    .filter(({ thetasDeg }) => thetasDeg.length >= 4);
  if (lines.length < 2) throw new InputError(`${name} is not a grid of at least four θ at each of several φ`);

  const phiGaps = lines.map((line, i) => (lines.at(i + 1)?.phiDeg ?? lines[0].phiDeg + 360) - line.phiDeg);
  const thetaStepDeg = median(
    lines.flatMap(({ thetasDeg }) => thetasDeg.slice(1).map((theta, i) => theta - thetasDeg[i])),
  );
  const widestDeg = Math.min(WIDEST_STEP_DEG, MOST_STEPS_TO_BRIDGE * median(phiGaps));
  const isBridged = phiGaps.map((gap) => gap <= widestDeg);
  const meridians = lines.map((line, i): Meridian => {
    const opposite = lines.find(
      ({ phiDeg }) => Math.abs(Math.abs(phiDeg - line.phiDeg) - 180) < SAME_ANGLE_DEG,
    );
    const gaps = [i, (i || lines.length) - 1].map((gap) => (isBridged[gap] ? phiGaps[gap] : 0));
    return {
      ...line,
      widthDeg: (gaps[0] + gaps[1]) / 2,
      powerAt: overThePoles(line, opposite ?? line, thetaStepDeg),
    };
  });
  const top = levelDb.indexOf(peakDb);
  return {
    peakDb,
    peak: toVector(thetaDeg[top], phiDeg[top]),
    isFull:
      isBridged.every(Boolean) && meridians.every(({ powerAt }) => !Number.isNaN(powerAt(0) + powerAt(180))),
    stepDeg: Math.max(thetaStepDeg, median(phiGaps)),
    meridians,
    powerAt: (direction) =>
      acrossMeridians(meridians, isBridged, thetaOf(direction), turnOf(phiOf(direction))),
  };
}

/** Sorted, in runs of one angle. */
function clusters<Item>(items: Item[], angleOf: (item: Item) => number): Item[][] {
  const runs: Item[][] = [];
  for (const item of items.sort((a, b) => angleOf(a) - angleOf(b))) {
    const run = runs.at(-1);
    if (run && angleOf(item) - angleOf(run[0]) < SAME_ANGLE_DEG) run.push(item);
    else runs.push([item]);
  }
  return runs;
}

function median(values: readonly number[]): number {
  return Float64Array.from(values).sort()[(values.length - 1) >> 1];
}

type Line = Pick<Meridian, 'thetasDeg' | 'powers'>;

/** A meridian that comes within a step of a pole carries on down the far side. */
function overThePoles(line: Line, opposite: Line, stepDeg: number): (thetaDeg: number) => number {
  const [thetas, powers] = [[...line.thetasDeg], [...line.powers]];
  const reachDeg = 1.01 * stepDeg;
  const north = opposite.thetasDeg.findIndex((theta) => theta > SAME_ANGLE_DEG);
  const south = opposite.thetasDeg.findLastIndex((theta) => theta < 180 - SAME_ANGLE_DEG);
  if (Math.max(thetas[0], opposite.thetasDeg[north]) <= reachDeg) {
    thetas.unshift(-opposite.thetasDeg[north]);
    powers.unshift(opposite.powers[north]);
  }
  if (Math.min(thetas[thetas.length - 1], opposite.thetasDeg[south]) >= 180 - reachDeg) {
    thetas.push(360 - opposite.thetasDeg[south]);
    powers.push(opposite.powers[south]);
  }
  return cubic(thetas, powers);
}

/** A cubic through the four nearest meridians, or a line through two at the edge of what is covered. */
function acrossMeridians(
  meridians: readonly Meridian[],
  isBridged: readonly boolean[],
  thetaDeg: number,
  phiDeg: number,
): number {
  const count = meridians.length;
  let [below, above] = [-1, count];
  while (above - below > 1) {
    const middle = (below + above) >> 1;
    if (meridians[middle].phiDeg <= phiDeg + SAME_ANGLE_DEG) below = middle;
    else above = middle;
  }
  const wrapped = (i: number): number => (i + 2 * count) % count;
  const phiAt = (i: number): number => meridians[wrapped(i)].phiDeg + 360 * Math.floor(i / count);
  const powerOn = (i: number): number => meridians[wrapped(i)].powerAt(thetaDeg);
  const isPole = thetaDeg < SAME_ANGLE_DEG || thetaDeg > 180 - SAME_ANGLE_DEG;
  if (isPole || Math.abs(phiDeg - phiAt(below)) <= SAME_ANGLE_DEG) return powerOn(below);
  if (!isBridged[wrapped(below)]) return NaN;

  const near = [below - 1, below, above, above + 1];
  const [phis, powers] = [near.map(phiAt), near.map(powerOn)];
  const smooth =
    isBridged[wrapped(below - 1)] && isBridged[wrapped(above)] ? cubic(phis, powers)(phiDeg) : NaN;
  if (!Number.isNaN(smooth)) return smooth;
  return powers[1] + ((powers[2] - powers[1]) * (phiDeg - phis[1])) / (phis[2] - phis[1]);
}

/** Each direction that was sampled, with the cell around it. */
export function samplesOf({ meridians }: Sphere): SphereSample[] {
  return meridians.flatMap(({ phiDeg, widthDeg, thetasDeg, powers }) =>
    thetasDeg.map((theta, i) => {
      const [from, to] = [thetasDeg[i - 1] ?? theta, thetasDeg[i + 1] ?? theta].map((next) =>
        radians((theta + next) / 2),
      );
      return {
        direction: toVector(theta, phiDeg),
        power: powers[i],
        solidAngleSr: radians(widthDeg) * (Math.cos(from) - Math.cos(to)),
      };
    }),
  );
}

/** Over a full sphere, relative to the peak: ∮P·dΩ / 4π, by Simpson's rule along each meridian. */
export function meanPower({ meridians }: Sphere): number {
  const alongMeridian = ({ thetasDeg, powerAt }: Meridian): number => {
    const ring = (theta: number): number => powerAt(theta) * Math.sin(radians(theta));
    const ends = [0, ...thetasDeg, 180];
    return sum(
      ends
        .slice(1)
        .map(
          (to, i) => (radians(to - ends[i]) * (ring(ends[i]) + 4 * ring((ends[i] + to) / 2) + ring(to))) / 6,
        ),
    );
  };
  return (
    sum(meridians.map((meridian) => radians(meridian.widthDeg) * alongMeridian(meridian))) / (4 * Math.PI)
  );
}

/** On the sphere's own scale. NaN stays NaN. */
export function levelDbAt({ peakDb, powerAt }: Sphere, direction: Vector): number {
  return peakDb + 10 * Math.log10(Math.max(powerAt(direction), 1e-30));
}
