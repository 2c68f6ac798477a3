// An aperture too wide for one FFT is cut into blocks, each transformed about its own centre.
import type { Positions } from '../array/layout.js';
import { type ComplexArray, complexArray } from '../complex.js';
import { InputError } from '../errors.js';
import { directSum } from './direct-sum.js';
import type { Directions } from './directions.js';
import { type Axis, butterflies, nufft, planAxis, type Span } from './nufft.js';

/** This keeps the grids within about 350 MB. */
const MOST_FFT_POINTS = 2 ** 26;
const MOST_FFT_LENGTH = 2 ** 18;

/** What the parts of a transform take, in terms of a direct sum. */
const COST = { block: 8000, element: 40, direction: 4, butterfly: 0.3 };

export interface BlockPlan {
  readonly spans: readonly [x: Span, y: Span];
  readonly counts: readonly [x: number, y: number];
  /** Those of every block. */
  readonly axes: readonly [Axis, Axis];
  /** In terms of a direct sum. */
  readonly cost: number;
}

export function planBlocks({ x, y }: Positions, { u, v }: Directions): BlockPlan {
  const spans = [spanOf(x), spanOf(y)] as const;
  const sines = [spanOf(u), spanOf(v)];
  const counts: [number, number] = [1, 1];
  const axis = (i: number): Axis => planAxis(spans[i].half / counts[i], sines[i]);
  while (
    axis(0).size * axis(1).size > MOST_FFT_POINTS ||
    Math.max(axis(0).size, axis(1).size) > MOST_FFT_LENGTH
  ) {
    counts[axis(0).size >= axis(1).size ? 0 : 1] *= 2;
  }
  const axes = [axis(0), axis(1)] as const;
  const each = COST.block + COST.direction * u.length + COST.butterfly * butterflies(...axes);
  return { spans, counts, axes, cost: COST.element * x.length + counts[0] * counts[1] * each };
}

/** About 0 if that is nearly as tight, since any other centre costs a phase for every point. */
function spanOf(values: Float64Array): Span {
  let [least, most, total] = [Infinity, -Infinity, 0];
  for (let i = values.length - 1; i >= 0; i--) {
    const value = values[i];
    if (value < least) least = value;
    if (value > most) most = value;
    total += value;
  }
  if (Number.isNaN(total) || least < -1e12 || most > 1e12) {
    throw new InputError('positions and directions must be numbers from -1e12 to 1e12');
  }
  const [centre, half] = [(least + most) / 2, (most - least) / 2];
  return Math.abs(centre) > half / 8 ? { centre, half } : { centre: 0, half: half + Math.abs(centre) };
}

export function transformBlocks(
  positions: Positions,
  currents: ComplexArray,
  directions: Directions,
  { spans, counts, axes }: BlockPlan,
): ComplexArray {
  if (counts[0] * counts[1] === 1 && spans.every(({ centre }) => centre === 0)) {
    return nufft(positions, currents, directions, axes);
  }
  const [across, down] = [positions.x, positions.y].map((places, i) => shareOut(places, spans[i], counts[i]));
  const blocks = new Map<number, number[]>();
  for (let n = 0; n < positions.x.length; n++) {
    const key = down.block[n] * counts[0] + across.block[n];
    if (!blocks.get(key)?.push(n)) blocks.set(key, [n]);
  }

  const total = complexArray(directions.u.length);
  for (const members of blocks.values()) {
    const pick = (values: Float64Array): Float64Array => Float64Array.from(members, (n) => values[n]);
    const own = { x: pick(across.offset), y: pick(down.offset) };
    const { re, im } = nufft(own, { re: pick(currents.re), im: pick(currents.im) }, directions, axes);
    const centre = {
      x: Float64Array.of(across.centre[members[0]]),
      y: Float64Array.of(down.centre[members[0]]),
    };
    const shift = directSum(centre, { re: Float64Array.of(1), im: Float64Array.of(0) }, directions);
    for (let i = 0; i < re.length; i++) {
      total.re[i] += re[i] * shift.re[i] - im[i] * shift.im[i];
      total.im[i] += re[i] * shift.im[i] + im[i] * shift.re[i];
    }
  }
  return total;
}

/** Along one axis: each place's block, that block's centre, and the place's offset from it. */
function shareOut(
  places: Float64Array,
  span: Span,
  count: number,
): Record<'block' | 'centre' | 'offset', Float64Array> {
  const [start, width] = [span.centre - span.half, (2 * span.half) / count];
  const block = places.map((place) =>
    Math.max(0, Math.min(count - 1, Math.floor((place - start) / width) || 0)),
  );
  const centre = block.map((index) => start + (index + 0.5) * width);
  return { block, centre, offset: places.map((place, n) => place - centre[n]) };
}
