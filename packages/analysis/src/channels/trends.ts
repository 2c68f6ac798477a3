// Channels err each for itself. Errors that follow a curve across the aperture come from the range or the model.
import {
  cx,
  degrees,
  highest,
  lowest,
  type PhasedArray,
  radians,
  SPEED_OF_LIGHT_M_PER_S,
  steps,
  sum,
  wrapDeg,
} from '@beambench/kernel';
import type { ChannelEstimate } from './channel-errors.js';
import { leftOver, significance } from './regression.js';
import { dot, median } from './vectors.js';

/** Chance passes this once in a thousand boards, in each direction. */
const BEYOND_CHANCE = 3.1;
/** From the middle to the edge. A shallower bowl does no harm. */
const LEAST_DEPTH = { deg: 8, db: 2 };
const DEEPEST_DEG = 720;

/** How far from the median a channel must be to stand out: seven times the scatter, within these bounds. */
const STANDS_OUT = { deg: [15, 67.5], db: [1.5, 3.5] } as const;
/** On a board whose lines differ this much, no phase stands out. */
const ANY_PHASE_DEG = 45;

export interface Trends {
  /** If the phases lag towards the edges as a spherical wave's do: the range that would make them so. */
  readonly suggestedDistanceM?: number;
  /** If the gains rise or fall towards the edges as under another taper: the edges' level over the middle's. */
  readonly edgeExcessDb?: number;
}

/** Of errors that were found towards `angleDeg` from broadside. Faulty channels do not count. */
export function trendsOf(array: PhasedArray, errors: readonly ChannelEstimate[], angleDeg = 0): Trends {
  const healthy = [...errors.keys()].filter((channel) => !errors[channel].fault);
  const column = (valueOf: (channel: number) => number): Float64Array => Float64Array.from(healthy, valueOf);
  const [x, y] = [array.channels.x, array.channels.y].map((places) => {
    const middle = (highest(places) + lowest(places)) / 2;
    return column((channel) => places[channel] - middle);
  });
  // The square of each channel's distance from the line of sight, which makes its path longer by that over 2R.
  const squares = x.map((along, i) => (along * Math.cos(radians(angleDeg))) ** 2 + y[i] ** 2);
  const edge = highest(squares);
  if (!(edge > 0)) return {};
  const bowl = squares.map((square) => square / edge);
  const tilts = [column(() => 1), x, y];

  const phasesDeg = column((channel) => errors[channel].phaseDeg);
  const lagDeg = -depthOf(unwrappedAlong(bowl, phasesDeg), bowl, tilts);
  const edgeExcessDb = depthOf(
    column((channel) => errors[channel].gainDb),
    bowl,
    tilts,
  );
  const wavelengthM = SPEED_OF_LIGHT_M_PER_S / array.frequencyHz;
  return {
    ...(lagDeg > LEAST_DEPTH.deg && { suggestedDistanceM: (180 * edge * wavelengthM) / lagDeg }),
    ...(Math.abs(edgeExcessDb) > LEAST_DEPTH.db && { edgeExcessDb }),
  };
}

/** How much of `bowl` the values hold, beside any tilt; 0 if their scatter could have made it. */
function depthOf(values: Float64Array, bowl: Float64Array, tilts: readonly Float64Array[]): number {
  const [{ rest, rank }, { rest: shape }] = [leftOver(values, tilts), leftOver(bowl, tilts)];
  if (dot(shape, shape) < 1e-9) return 0;
  const after = leftOver(rest, [shape]).rest;
  const isReal = significance(dot(rest, rest), dot(after, after), values.length - rank - 1) > BEYOND_CHANCE;
  return isReal ? dot(rest, shape) / dot(shape, shape) : 0;
}

/** A very short range wraps the phases. They are unwrapped about a bowl, if one brings them well into line. */
function unwrappedAlong(bowl: Float64Array, phasesDeg: Float64Array): Float64Array {
  const means = Array.from(steps(0, DEEPEST_DEG, 10), (lagDeg) => {
    const turns = Array.from(phasesDeg, (phaseDeg, i) => cx.polar(1, radians(phaseDeg + lagDeg * bowl[i])));
    return { lagDeg, mean: cx.scale(turns.reduce(cx.add), 1 / turns.length) };
  });
  const { lagDeg, mean } = means.reduce((a, b) => (cx.abs(b.mean) > cx.abs(a.mean) ? b : a));
  if (cx.abs(mean) < 0.85) return phasesDeg;
  return phasesDeg.map((phaseDeg, i) => {
    const curveDeg = degrees(cx.arg(mean)) - lagDeg * bowl[i];
    return curveDeg + wrapDeg(phaseDeg - curveDeg);
  });
}

/** Channels, from 0, that are dead or stand out from the rest in phase or in loss, as a stuck bit would make them. */
export function outliersOf(found: readonly ChannelEstimate[]): number[] {
  const errors = levelled(found);
  const live = errors.filter(({ fault }) => fault !== 'dead');
  const scatter = (key: 'gainDb' | 'phaseDeg'): number =>
    1.4826 * median(live.map((error) => Math.abs(error[key])));
  const limit = (value: number, [least, most]: readonly [number, number]): number =>
    Math.max(least, Math.min(most, 7 * value));
  const isAnyPhase =
    sum(live.map(({ phaseDeg }) => Number(Math.abs(phaseDeg) > ANY_PHASE_DEG))) > live.length / 3;
  const mostDeg = isAnyPhase ? 180 : limit(scatter('phaseDeg'), STANDS_OUT.deg);
  const mostLossDb = limit(scatter('gainDb'), STANDS_OUT.db);
  return errors.flatMap(({ gainDb, phaseDeg, fault }, channel) =>
    fault === 'dead' || Math.abs(phaseDeg) > mostDeg || -gainDb > mostLossDb ? [channel] : [],
  );
}

/** Less the slope in phase that a crooked mount gives: the median of those between channels half the array apart. */
function levelled(errors: readonly ChannelEstimate[]): readonly ChannelEstimate[] {
  const half = errors.length >> 1;
  if (half < 3) return errors;
  const slopeDeg =
    median(errors.slice(half).map(({ phaseDeg }, i) => wrapDeg(phaseDeg - errors[i].phaseDeg))) / half;
  const about = (slope: number): ChannelEstimate[] => {
    const phasesDeg = errors.map(({ phaseDeg }, i) => phaseDeg - slope * (i - (errors.length - 1) / 2));
    const middleDeg = median(phasesDeg);
    return errors.map((error, i) => ({ ...error, phaseDeg: wrapDeg(phasesDeg[i] - middleDeg) }));
  };
  const spread = (list: readonly ChannelEstimate[]): number =>
    median(list.map(({ phaseDeg }) => Math.abs(phaseDeg)));
  const level = about(slopeDeg);
  return spread(level) < spread(errors) ? level : errors;
}
