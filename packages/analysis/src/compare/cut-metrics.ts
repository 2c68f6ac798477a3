import { highest, maximise, type Pattern, wrapDeg } from '@beambench/kernel';
import { type Cut, toCut } from './cut.js';

const HALF_POWER_DB = 10 * Math.log10(2);
/** A rise smaller than this, on the main lobe's flank, is ripple and not the start of a side lobe. */
const RIPPLE_DB = 0.5;

export interface CutMetrics {
  /** From −180° to 180°. */
  readonly peakDeg: number;
  readonly peakDb: number;
  /** Null if the cut ends before the level has halved on both sides. */
  readonly hpbwDeg: number | null;
  /** Relative to the peak. Null if the cut shows no side lobe. */
  readonly sllDb: number | null;
}

/** From samples, between which it interpolates. The main lobe is the one at `aimDeg`, or else the highest. */
export function cutMetrics(pattern: Pattern, aimDeg?: number): CutMetrics {
  return metricsOf(toCut(pattern, 'the pattern'), aimDeg);
}

export function metricsOf(cut: Cut, aimDeg?: number): CutMetrics {
  const scores =
    aimDeg === undefined ? cut.levelsDb : cut.anglesDeg.map((angle) => -Math.abs(wrapDeg(angle - aimDeg)));
  const start = scores.indexOf(highest(scores));
  const { angles, levels, centre } = cut.isCircle
    ? openOpposite(cut, start)
    : { angles: [...cut.anglesDeg], levels: [...cut.levelsDb], centre: start };
  const topNear = (i: number): { at: number; value: number } =>
    maximise(cut.levelDbAt, angles[Math.max(0, i - 1)], angles[Math.min(angles.length - 1, i + 1)]);

  const top = climb(levels, centre);
  const peak = topNear(top);
  const halfDb = peak.value - HALF_POWER_DB;
  const [lower, upper] = [-1, 1].map((side) => {
    let i = top;
    while (i + side in levels && levels[i + side] > halfDb) i += side;
    if (!(i + side in levels)) return { halfDeg: NaN, edge: i };
    const halfDeg = maximise(
      (angle) => -Math.abs(cut.levelDbAt(angle) - halfDb),
      i === top ? peak.at : angles[i],
      angles[i + side],
    ).at;
    for (let least = levels[i]; i + side in levels && levels[i + side] <= least + RIPPLE_DB; i += side) {
      least = Math.min(least, levels[i + side]);
    }
    return { halfDeg, edge: i };
  });

  const outside = levels.map((level, i) => (i < lower.edge || i > upper.edge ? level : -Infinity));
  const sideLobe = highest(outside);
  const hpbwDeg = upper.halfDeg - lower.halfDeg;
  const isTop = (i: number): boolean =>
    outside[i] > sideLobe - 1 && !(levels[i - 1] > levels[i] || levels[i + 1] > levels[i]);
  const tops = levels.flatMap((_, i) => (isTop(i) ? [topNear(i).value] : []));
  return {
    peakDeg: wrapDeg(peak.at),
    peakDb: peak.value,
    hpbwDeg: Number.isNaN(hpbwDeg) ? null : hpbwDeg,
    sllDb: sideLobe === -Infinity ? null : highest([sideLobe, ...tops]) - peak.value,
  };
}

/** A full circle as one arc, with the sample `middle` at its centre. */
function openOpposite(cut: Cut, middle: number): { angles: number[]; levels: number[]; centre: number } {
  const count = cut.anglesDeg.length;
  const centre = count >> 1;
  const places = Array.from({ length: count }, (_, i) => middle - centre + i);
  return {
    angles: places.map((i) => cut.anglesDeg[(i + count) % count] + 360 * Math.floor(i / count)),
    levels: places.map((i) => cut.levelsDb[(i + count) % count]),
    centre,
  };
}

/** The highest sample that can be reached without going down to half power, so that ripple is no obstacle. */
function climb(levels: readonly number[], from: number): number {
  let top = from;
  let [lower, upper] = [from - 1, from + 1];
  for (;;) {
    const [left, right] = [lower < 0 ? -Infinity : levels[lower], levels.at(upper) ?? -Infinity];
    if (Math.max(left, right) <= levels[top] - HALF_POWER_DB) return top;
    const next = left > right ? lower-- : upper++;
    if (levels[next] > levels[top]) top = next;
  }
}
