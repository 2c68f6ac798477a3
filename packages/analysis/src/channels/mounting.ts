// Faults of the range that would otherwise be blamed on the channels.
import { type ComplexArray, cx, highest, maximise, steps, sum } from '@beambench/kernel';
import { costOf } from './fit.js';
import { readingsOf, type Samples, termsOf } from './observe.js';
import { difference, inner, scaled } from './vectors.js';

const MOST_DEPTH_WAVELENGTHS = 20;
const DEPTH_STEP = 0.25;
/** Another account of the data is believed only if it leaves this much less of them unexplained. */
const CLEARLY = 2;

export interface Mounting {
  readonly depthWavelengths: number;
  /** The cuts fit clearly better with their angles' sign changed. */
  readonly seemsReversed: boolean;
  /** They do with their phases' sign changed. */
  readonly seemsConjugated: boolean;
  /** They do with the sign of the board's phases changed. In levels alone, that looks just like reversed angles. */
  readonly seemsSteeredBackwards: boolean;
}

/** `terms` are by cut. */
export function checkMounting(cuts: readonly Samples[], terms: readonly ComplexArray[][]): Mounting {
  const faultless = terms[0].map(() => cx.of(1));
  const amplitudeCost = (model: readonly ComplexArray[][]): number =>
    costOf(
      cuts.map(({ sizes }, i) => ({ terms: model[i], readings: sizes })),
      faultless,
    );
  const mirrored = cuts.map((cut) => termsOf({ ...cut, thetaDeg: cut.thetaDeg.map((theta) => -theta) }));
  const backwards = cuts.map((cut) => {
    const { re, im } = cut.beam.weights;
    return termsOf({ ...cut, beam: { ...cut.beam, weights: { re, im: im.map((value) => -value) } } });
  });
  const total = sum(cuts.map(({ sizes }) => sum(sizes.map((size) => size ** 2))));
  const isClearlyLess = (cost: number, than: number): boolean => CLEARLY * cost + 1e-9 * total < than;

  const bases = cuts.map(({ phasesRad }, i) => (phasesRad ? orthonormal(terms[i]) : []));
  const unexplained = (sign: number, depth: number): number =>
    sum(
      cuts.map((cut, i) => {
        const readings = readingsOf(cut, sign * depth);
        if (readings instanceof Float64Array) return 0;
        const field = { re: readings.re, im: readings.im.map((value) => sign * value) };
        return inner(field, field).re - sum(bases[i].map((unit) => cx.abs(inner(unit, field)) ** 2));
      }),
    );
  const [straight, conjugated] = [1, -1].map((sign) => bestDepth((depth) => unexplained(sign, depth)));
  // Cuts of a badly wrong board fit neither way, and then prove nothing.
  const fitsFarBetter = (model: readonly ComplexArray[][]): boolean =>
    isClearlyLess(2 * amplitudeCost(model), amplitudeCost(terms));
  const seemsConjugated = isClearlyLess(conjugated.cost, straight.cost);
  const seemsSteeredBackwards = !seemsConjugated && fitsFarBetter(backwards);
  // Reversed angles also negate the phases of an array that is not symmetric, which tells the two apart.
  const isBoardsDoing = seemsSteeredBackwards && isClearlyLess(straight.cost, conjugated.cost);
  return {
    depthWavelengths: isClearlyLess(straight.cost, unexplained(1, 0)) ? straight.depth : 0,
    seemsReversed: !isBoardsDoing && fitsFarBetter(mirrored),
    seemsConjugated,
    seemsSteeredBackwards,
  };
}

function bestDepth(costAt: (depth: number) => number): { depth: number; cost: number } {
  const depths = steps(-MOST_DEPTH_WAVELENGTHS, MOST_DEPTH_WAVELENGTHS, DEPTH_STEP);
  const scores = depths.map((depth) => -costAt(depth));
  const near = depths[scores.indexOf(highest(scores))];
  const { at, value } = maximise((depth) => -costAt(depth), near - DEPTH_STEP, near + DEPTH_STEP);
  return { depth: at, cost: -value };
}

/** Gram–Schmidt. A term that the earlier ones already make is left out. */
function orthonormal(terms: readonly ComplexArray[]): ComplexArray[] {
  const basis: ComplexArray[] = [];
  for (const term of terms) {
    const rest = basis.reduce((left, unit) => difference(left, scaled(unit, inner(unit, left))), term);
    const power = inner(rest, rest).re;
    if (power > 1e-12 * inner(term, term).re) basis.push(scaled(rest, cx.of(power ** -0.5)));
  }
  return basis;
}
