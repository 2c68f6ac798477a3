// FFTs down the columns of a grid of complex singles, a cache line of columns at a time.
import { madd } from '../lanes';

const STRIP_COLUMNS = 8;
const STRIP_BYTES = STRIP_COLUMNS * 8;

function reverseBits(value: i32, size: i32): i32 {
  let reversed = 0;
  for (let bit = 1; bit < size; bit <<= 1, value >>= 1) reversed = (reversed << 1) | (value & 1);
  return reversed;
}

/** Radix 2, in place, from bit-reversed order. `turns` has exp(+j2πk/size) for k up to size/2. */
function transformStrip(strip: usize, size: i32, turns: usize): void {
  const end = strip + size * STRIP_BYTES;
  for (let half = 1; half < size; half <<= 1) {
    const gap = <usize>half * STRIP_BYTES;
    for (let k = 0; k < half; k++) {
      const turn = turns + k * (size / half) * 4;
      const cos = v128.load32_splat(turn);
      const sin = f32x4.mul(v128.load32_splat(turn, 4), f32x4(-1, 1, -1, 1));
      for (let row = strip + k * STRIP_BYTES; row < end; row += 2 * gap) {
        for (let at = row; at < row + STRIP_BYTES; at += 16) {
          const a = v128.load(at);
          const b = v128.load(at + gap);
          const turned = madd<f32>(b, cos, f32x4.mul(v128.shuffle<f32>(b, b, 1, 0, 3, 2), sin));
          v128.store(at, f32x4.add(a, turned));
          v128.store(at + gap, f32x4.sub(a, turned));
        }
      }
    }
  }
}

/**
 * Each column of `source` becomes a row of `target`, so two calls make a 2-D transform. Only rows −reach to reach of
 * the source are stored, the rest being 0, and only outputs −kept to kept are written, each times its `gains` entry.
 */
export function transformColumns(
  source: usize,
  columns: i32,
  reach: i32,
  target: usize,
  targetColumns: i32,
  kept: i32,
  size: i32,
  turns: usize,
  gains: usize,
  strip: usize,
): void {
  for (let first = 0; first < columns; first += STRIP_COLUMNS) {
    memory.fill(strip, 0, size * STRIP_BYTES);
    for (let row = -reach; row <= reach; row++) {
      const from = source + ((row + reach) * columns + first) * 8;
      const to = strip + reverseBits(row & (size - 1), size) * STRIP_BYTES;
      for (let at = 0; at < STRIP_BYTES; at += 16) v128.store(to + at, v128.load(from + at));
    }
    transformStrip(strip, size, turns);
    for (let k = -kept; k <= kept; k++) {
      const gain = v128.load32_splat(gains + (k + kept) * 4);
      const from = strip + (k & (size - 1)) * STRIP_BYTES;
      let to = target + (first * targetColumns + k + kept) * 8;
      for (let at = 0; at < STRIP_BYTES; at += 16, to += targetColumns * 16) {
        const values = f32x4.mul(v128.load(from + at), gain);
        v128.store64_lane(to, values, 0);
        v128.store64_lane(to + targetColumns * 8, values, 1);
      }
    }
  }
}
