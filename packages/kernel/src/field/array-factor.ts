import type { Positions } from '../array/layout.js';
import type { ComplexArray } from '../complex.js';
import { InputError, requireCount } from '../errors.js';
import { planBlocks, transformBlocks } from './blocks.js';
import { directSum } from './direct-sum.js';
import type { Directions } from './directions.js';

const MOST_ELEMENTS = 2 ** 22;
const MOST_DIRECTIONS = 2 ** 24;
/** Of a direct sum, or their like in time: about a minute. */
const MOST_TERMS = 2e10;
/** Up to here a direct sum takes no time worth saving, and is exact. */
const FEW_TERMS = 50_000;

export interface FieldOptions {
  /** `double` is for deep nulls. By default, large jobs are done within 2e-5 of the peak, and far sooner. */
  readonly precision?: 'auto' | 'double';
}

/**
 * Σ wₙ·exp(+j2π(xₙu + yₙv)): a field, without the element pattern. Time dependence is exp(+jωt).
 * It is a direct sum or a non-uniform FFT, whichever will be faster.
 */
export function arrayFactor(
  positions: Positions,
  currents: ComplexArray,
  directions: Directions,
  { precision = 'auto' }: FieldOptions = {},
): ComplexArray {
  const [elements, count] = [positions.x.length, directions.u.length];
  if (
    [positions.y, currents.re, currents.im].some(({ length }) => length !== elements) ||
    directions.v.length !== count
  ) {
    throw new InputError('x, y and the currents must have one length, and so must u and v');
  }
  requireCount('the number of elements', elements, 0, MOST_ELEMENTS);
  requireCount('the number of directions', count, 0, MOST_DIRECTIONS);

  const terms = elements * count;
  const plan = precision === 'auto' && terms > FEW_TERMS ? planBlocks(positions, directions) : undefined;
  if (Math.min(terms, plan?.cost ?? Infinity) > MOST_TERMS) {
    const remedy = plan
      ? 'narrow the aperture or the directions'
      : 'ask for fewer, or do without double precision';
    throw new InputError(
      `${elements} elements in ${count} directions is past the limit of ${MOST_TERMS.toExponential()} terms; ${remedy}`,
    );
  }
  return plan && plan.cost < terms
    ? transformBlocks(positions, currents, directions, plan)
    : directSum(positions, currents, directions);
}
