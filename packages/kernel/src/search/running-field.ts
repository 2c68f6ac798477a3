// The field of a linear array of groups at one scan, kept up to date as a few groups change.
import { elementField } from '../array/element.js';
import { taperAt } from '../array/taper.js';
import type { Problem } from './problem.js';

const SAMPLES_PER_LOBE = 4;
/** Small apertures can afford more. */
const LEAST_SAMPLES_PER_UNIT = 64;

/** Where a design is looked at: the beam's sin θ, and the frequency over the design frequency. */
export interface Condition {
  readonly aim: number;
  readonly scale: number;
}

export interface Levels {
  /** The highest sample outside the main lobe, as a ratio of field. */
  readonly highest: number;
  /** Σ (ratio)¹⁶ over those samples. Unlike the highest, it rewards lowering any of the high lobes. */
  readonly crowding: number;
}

export interface RunningField {
  /** The levels that `order` would have. It costs in proportion to the groups that differ from the last one kept. */
  readonly tryOrder: (order: readonly number[]) => Levels;
  /** Makes the order last tried the one that others are compared with. */
  readonly keep: () => void;
}

/** From the peak to the first null of a raised-cosine aperture, in sin θ: 1/L untapered and 1.5/L for a pure cosine. */
export function mainLobeHalfWidth(edge: number, apertureWavelengths: number): number {
  const cosine = ((1 - edge) * 2) / Math.PI;
  return (1 + cosine / (2 * (edge + cosine))) / apertureWavelengths;
}

export function runningField(problem: Problem, condition: Condition): RunningField {
  const { sizes } = problem;
  const offsets = sampleOffsets(problem, condition);
  const termOf = termTable(problem, condition, offsets);
  let [field, trial] = [new Float64Array(2 * offsets.length), new Float64Array(2 * offsets.length)];
  let kept: readonly number[] = [];
  let tried = kept;

  function add(order: readonly number[], first: number, end: number, start: number, sign: number): void {
    const sums = trial;
    for (let i = first, at = start; i < end; at += sizes[order[i++]]) {
      const term = termOf(at, order[i]);
      for (let k = 0; k < term.length; k++) sums[k] += sign * term[k];
    }
  }

  function tryOrder(order: readonly number[]): Levels {
    let [first, start, shared] = [0, 0, 0];
    while (first < kept.length && order[first] === kept[first]) start += sizes[order[first++]];
    while (first + shared < kept.length && order.at(-1 - shared) === kept.at(-1 - shared)) shared++;
    trial.set(field);
    add(kept, first, kept.length - shared, start, -1);
    add(order, first, order.length - shared, start, 1);
    tried = order;
    return levelsOf(trial);
  }

  return {
    tryOrder,
    keep: () => {
      [field, trial, kept] = [trial, field, tried];
    },
  };
}

/** From the aim: 0 first, and then everything visible outside the main lobe. */
function sampleOffsets({ apertureWavelengths, taper }: Problem, { aim, scale }: Condition): number[] {
  const step = 1 / Math.max(LEAST_SAMPLES_PER_UNIT, SAMPLES_PER_LOBE * apertureWavelengths * scale);
  const halfWidth = mainLobeHalfWidth(taper.edge, apertureWavelengths * scale);
  const offsets = [0];
  for (const side of [-1, 1]) {
    for (let offset = 1 - side * aim; offset > halfWidth; offset -= step) offsets.push(side * offset);
  }
  return offsets;
}

/** One group's field, by its first element and its kind, as (re, im) pairs. Each is worked out when first needed. */
function termTable(
  { sizes, elements, element, taper, excitation, spacingWavelengths }: Problem,
  { aim, scale }: Condition,
  offsets: readonly number[],
): (start: number, kind: number) => Float32Array {
  const turn = 2 * Math.PI * spacingWavelengths * scale;
  const primaries = sizes.map((size) =>
    offsets.map((offset) => {
      let factor = 0;
      for (let n = 0; n < size; n++) factor += Math.cos(turn * (n - (size - 1) / 2) * (aim + offset));
      return (
        (factor * elementField(element, aim + offset, 0)) /
        (excitation === 'equal-power' ? Math.sqrt(size) : 1)
      );
    }),
  );
  const terms = new Array<Float32Array | undefined>(elements * sizes.length);

  function tabulate(start: number, kind: number): Float32Array {
    const centre = start + (sizes[kind] - elements) / 2;
    const current = taperAt(taper, centre / elements);
    const term = new Float32Array(2 * offsets.length);
    offsets.forEach((offset, i) => {
      term[2 * i] = current * primaries[kind][i] * Math.cos(turn * centre * offset);
      term[2 * i + 1] = current * primaries[kind][i] * Math.sin(turn * centre * offset);
    });
    return term;
  }
  return (start, kind) => (terms[start * sizes.length + kind] ??= tabulate(start, kind));
}

function levelsOf(field: Float64Array): Levels {
  const perPeak = 1 / Math.max(1e-12, field[0] ** 2 + field[1] ** 2);
  let highest = 0;
  let crowding = 1e-300;
  for (let k = 2; k < field.length; k += 2) {
    const power = (field[k] * field[k] + field[k + 1] * field[k + 1]) * perPeak;
    const fourth = power * power * (power * power);
    crowding += fourth * fourth;
    if (power > highest) highest = power;
  }
  return { highest: Math.sqrt(highest), crowding };
}

/** Anneals an order under several conditions at once. */
export interface Walker {
  readonly order: () => readonly number[];
  /** The highest sample under any condition. */
  readonly highest: () => number;
  /** Moves to `order` unless that raises the side lobes by more than `allowance` nepers. */
  readonly offer: (order: readonly number[], allowance: number) => boolean;
}

export function startWalker(fields: readonly RunningField[], start: readonly number[]): Walker {
  let [current, level, highest] = [start, Infinity, Infinity];
  function offer(order: readonly number[], allowance: number): boolean {
    let [crowding, most] = [0, 0];
    for (const field of fields) {
      const levels = field.tryOrder(order);
      crowding += levels.crowding;
      most = Math.max(most, levels.highest);
      if (Math.log(crowding) / 16 > level + allowance) return false;
    }
    for (const field of fields) field.keep();
    [current, level, highest] = [order, Math.log(crowding) / 16, most];
    return true;
  }
  offer(start, Infinity);
  return { order: () => current, highest: () => highest, offer };
}

/** In nepers, from hot to cold. One group's share of the field falls as there are more. */
export function temperaturesFor(shifters: number): [number, number] {
  return [0.8 / shifters, 0.12 / shifters];
}
