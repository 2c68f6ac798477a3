// The weights with which points meet a grid, four points at a time.
import { madd } from '../lanes';

/** Points are taken a block at a time, so that their weights stay in the nearest cache. */
export const BLOCK = 64;
/** From one tap's weights to the next's. */
export const ROW = BLOCK * 4;
const MOST_TAPS = 8;

/** For each axis: the first cell that each point touches, then a row of weights for each tap. */
export const ACROSS = memory.data(ROW * (1 + MOST_TAPS), 16);
export const DOWN = memory.data(ROW * (1 + MOST_TAPS), 16);

/** Adding this rounds a double, and leaves the whole number in its low bits. */
const ROUNDER: f64 = 6755399441055744.0;

/**
 * A point's first cell is the whole number nearest to place·scale + offset, and t is what remains. The window is
 * even, so taps i and width − 1 − i weigh E(t²) ± t·O(t²). `table` has the eight coefficients of each such pair, from
 * t⁰ up, each filling a vector.
 */
export function weigh(
  count: i32,
  places: usize,
  scale: f64,
  offset: f64,
  table: usize,
  width: i32,
  out: usize,
): void {
  const scales = f64x2.splat(scale);
  const offsets = f64x2.splat(offset);
  const rounder = f64x2.splat(ROUNDER);
  for (let at: usize = 0; at < <usize>count * 4; at += 16) {
    const low = madd<f64>(v128.load(places + 2 * at), scales, offsets);
    const high = madd<f64>(v128.load(places + 2 * at, 16), scales, offsets);
    const lowCell = f64x2.add(low, rounder);
    const highCell = f64x2.add(high, rounder);
    v128.store(out + at, v128.shuffle<i32>(lowCell, highCell, 0, 2, 4, 6));
    const t = v128.shuffle<f64>(
      f32x4.demote_f64x2_zero(f64x2.sub(low, f64x2.sub(lowCell, rounder))),
      f32x4.demote_f64x2_zero(f64x2.sub(high, f64x2.sub(highCell, rounder))),
      0,
      2,
    );
    const t2 = f32x4.mul(t, t);
    let terms = table;
    for (let left = out + at + ROW, right = out + at + ROW * width; left < right; left += ROW, right -= ROW) {
      let even = madd<f32>(v128.load(terms, 96), t2, v128.load(terms, 64));
      let odd = madd<f32>(v128.load(terms, 112), t2, v128.load(terms, 80));
      even = madd<f32>(madd<f32>(even, t2, v128.load(terms, 32)), t2, v128.load(terms, 0));
      odd = madd<f32>(madd<f32>(odd, t2, v128.load(terms, 48)), t2, v128.load(terms, 16));
      odd = f32x4.mul(odd, t);
      v128.store(left, f32x4.add(even, odd));
      v128.store(right, f32x4.sub(even, odd));
      terms += 128;
    }
  }
}
