// A pattern from a file, as a field in any direction. Its samples may have gaps and repeats, and come in any order.
import * as cx from '../cx.js';
import { InputError } from '../errors.js';
import { between, bracket } from '../interpolate.js';
import type { Pattern } from '../pattern.js';
import { dbToAmplitude, radians, wrapDeg } from '../units.js';

/** Angles closer than this are one angle. */
const GRAIN_DEG = 0.001;
/** Every plane must be sampled this far to both sides of broadside. */
const LEAST_REACH_DEG = 60;

export interface SampledField {
  /** θ from 0 to 180°, and φ from −180° to 180°. */
  readonly at: (thetaDeg: number, phiDeg: number) => cx.Complex;
  /** φ of each plane that was sampled, from 0 up to 180°. */
  readonly planesDeg: readonly number[];
}

/** One plane through the pole, with θ signed. */
interface Cut {
  readonly thetaDeg: readonly number[];
  readonly fields: readonly cx.Complex[];
}

const known = new WeakMap<Pattern, { smoothingDeg: number; field: SampledField }>();

export function sampledField(pattern: Pattern, smoothingDeg = 0): SampledField {
  const earlier = known.get(pattern);
  if (earlier?.smoothingDeg === smoothingDeg) return earlier.field;
  // Two running means make a triangular window. One alone leaves a fine ripple, whose minima would pass for nulls.
  const cuts = [...cutsOf(pattern)].map(
    ([phi, cut]) => [phi, runningMean(runningMean(cut, smoothingDeg), smoothingDeg)] as const,
  );
  const field = interpolated(new Map(cuts));
  known.set(pattern, { smoothingDeg, field });
  return field;
}

/** Each sample becomes the mean of the complex samples in a window of this width about it. */
function runningMean(cut: Cut, widthDeg: number): Cut {
  if (widthDeg === 0) return cut;
  const { thetaDeg, fields } = cut;
  const reachDeg = (widthDeg + GRAIN_DEG) / 2;
  let [first, end, total] = [0, 0, cx.of(0)];
  const means = thetaDeg.map((theta) => {
    while (thetaDeg[end] <= theta + reachDeg) total = cx.add(total, fields[end++]);
    while (thetaDeg[first] < theta - reachDeg) total = cx.sub(total, fields[first++]);
    return cx.scale(total, 1 / (end - first));
  });
  return { thetaDeg, fields: means };
}

function interpolated(cuts: ReadonlyMap<number, Cut>): SampledField {
  const halves = [-360, -180, 0, 180]
    .flatMap((turn) =>
      [...cuts].map(([phi, cut]) => ({ phiDeg: phi + turn, cut, side: turn % 360 === 0 ? 1 : -1 })),
    )
    .sort((a, b) => a.phiDeg - b.phiDeg);
  const phis = halves.map(({ phiDeg }) => phiDeg);
  const at = (thetaDeg: number, phiDeg: number): cx.Complex => {
    const { below, above, share } = bracket(phis, phiDeg);
    const along = (half: number): cx.Complex => fieldOn(halves[half].cut, halves[half].side * thetaDeg);
    return share === 0 ? along(below) : between(along(below), along(above), share);
  };
  return { at, planesDeg: [...cuts.keys()] };
}

/** The last sample holds out to the horizon. Behind it, what was not sampled has zero field. */
function fieldOn({ thetaDeg, fields }: Cut, angleDeg: number): cx.Complex {
  const { below, above, share } = bracket(thetaDeg, angleDeg);
  const isUnsampled = Math.abs(angleDeg) > 90 && (share < 0 || share > 1);
  return isUnsampled ? cx.of(0) : between(fields[below], fields[above], share);
}

/** By φ, from 0 up to 180°. Samples at one angle are averaged. */
function cutsOf({ thetaDeg, phiDeg, levelDb, phaseDeg }: Pattern): Map<number, Cut> {
  const grains = (angleDeg: number): number => Math.round(angleDeg / GRAIN_DEG);
  const halfTurn = grains(180);
  const planes = new Map<number, Map<number, cx.Complex[]>>();
  thetaDeg.forEach((theta, i) => {
    const halfTurns = Math.floor(grains(phiDeg[i]) / halfTurn);
    const phi = grains(phiDeg[i]) - halfTurns * halfTurn;
    const angle = grains(wrapDeg(halfTurns % 2 === 0 ? theta : -theta));
    const plane = planes.get(phi) ?? new Map<number, cx.Complex[]>();
    const field = cx.polar(dbToAmplitude(levelDb[i]), radians(phaseDeg?.[i] ?? 0));
    for (const key of Math.abs(angle) === halfTurn ? [-halfTurn, halfTurn] : [angle]) {
      plane.set(key, [...(plane.get(key) ?? []), field]);
    }
    planes.set(phi, plane);
  });
  if (planes.size === 0) throw new InputError("an element's pattern has no samples");
  return new Map([...planes].map(([phi, plane]) => [phi * GRAIN_DEG, toCut(phi * GRAIN_DEG, plane)]));
}

function toCut(phiDeg: number, plane: ReadonlyMap<number, readonly cx.Complex[]>): Cut {
  const samples = [...plane].sort(([a], [b]) => a - b);
  const thetaDeg = samples.map(([angle]) => angle * GRAIN_DEG);
  const reaches = (side: number): boolean =>
    thetaDeg.some((theta) => side * theta >= LEAST_REACH_DEG && side * theta < 180);
  if (!reaches(1) || !reaches(-1)) {
    throw new InputError(
      `an element's pattern must be cuts through θ = 0 that reach ${LEAST_REACH_DEG}° to both sides; the one at φ = ${phiDeg.toFixed(2)}° does not`,
    );
  }
  return {
    thetaDeg,
    fields: samples.map(([, fields]) => cx.scale(fields.reduce(cx.add), 1 / fields.length)),
  };
}
