// Between scattered points and a grid of complex numbers, stored re, im, re, im along each row.
import { madd } from '../lanes';
import { ACROSS, BLOCK, DOWN, ROW, weigh } from './taps';

const SPREAD_TAPS = 8;
const GATHER_TAPS = 6;

let table: usize = 0;
let scaleAcross: f64 = 0;
let offsetAcross: f64 = 0;
let scaleDown: f64 = 0;
let offsetDown: f64 = 0;

/** The window, and the map from places to cells along each axis, for the calls that follow. See `weigh`. */
export function useWindow(coefficients: usize, scaleX: f64, offsetX: f64, scaleY: f64, offsetY: f64): void {
  table = coefficients;
  scaleAcross = scaleX;
  offsetAcross = offsetX;
  scaleDown = scaleY;
  offsetDown = offsetY;
}

function weighBlock(count: i32, x: usize, y: usize, width: i32): void {
  weigh(count, x, scaleAcross, offsetAcross, table, width, ACROSS);
  weigh(count, y, scaleDown, offsetDown, table, width, DOWN);
}

/** Adds each current to the cells round it. The grid is of doubles, since one cell may take a million terms. */
export function spread(
  count: i32,
  x: usize,
  y: usize,
  re: usize,
  im: usize,
  grid: usize,
  columns: i32,
): void {
  for (let first = 0; first < count; first += BLOCK) {
    const length = min(BLOCK, count - first);
    weighBlock(length, x + first * 8, y + first * 8, SPREAD_TAPS);
    for (let i = 0; i < length; i++) {
      const current = f64x2(load<f64>(re + (first + i) * 8), load<f64>(im + (first + i) * 8));
      const corner = grid + (load<i32>(DOWN + i * 4) * columns + load<i32>(ACROSS + i * 4)) * 16;
      for (let row = 0; row < SPREAD_TAPS; row++) {
        const share = f64x2.mul(current, f64x2.splat(load<f32>(DOWN + i * 4 + row * ROW, ROW)));
        let cell = corner + row * columns * 16;
        for (let column = 0; column < SPREAD_TAPS; column++, cell += 16) {
          const weight = f64x2.splat(load<f32>(ACROSS + i * 4 + column * ROW, ROW));
          v128.store(cell, madd<f64>(share, weight, v128.load(cell)));
        }
      }
    }
  }
}

/** Turns a grid of doubles into one of singles, in place. */
export function narrow(grid: usize, cells: i32): void {
  for (let cell = 0; cell < cells; cell++) {
    v128.store64_lane(grid + cell * 8, f32x4.demote_f64x2_zero(v128.load(grid + cell * 16)), 0);
  }
}

/** The weights of two neighbouring taps, each for a real and an imaginary part. */
function pair(first: usize): v128 {
  return v128.shuffle<f64>(v128.load32_splat(first), v128.load32_splat(first, ROW), 0, 2);
}

/** Interpolates a grid of singles at each point, and multiplies by `gain`. A row of six taps is three vectors. */
export function gather(
  count: i32,
  u: usize,
  v: usize,
  re: usize,
  im: usize,
  grid: usize,
  columns: i32,
  gain: f64,
): void {
  const gains = f64x2.splat(gain);
  const stride = <usize>columns * 8;
  for (let first = 0; first < count; first += BLOCK) {
    const length = min(BLOCK, count - first);
    weighBlock(length, u + first * 8, v + first * 8, GATHER_TAPS);
    for (let at: usize = 0; at < <usize>length * 4; at += 4) {
      let cell = grid + load<usize>(at, DOWN) * stride + load<usize>(at, ACROSS) * 8;
      let weight = v128.load32_splat(at, DOWN + ROW);
      let left = f32x4.mul(v128.load(cell), weight);
      let middle = f32x4.mul(v128.load(cell, 16), weight);
      let right = f32x4.mul(v128.load(cell, 32), weight);
      for (let row: usize = 2 * ROW; row <= <usize>GATHER_TAPS * ROW; row += ROW) {
        cell += stride;
        weight = v128.load32_splat(at + row, DOWN);
        left = madd<f32>(v128.load(cell), weight, left);
        middle = madd<f32>(v128.load(cell, 16), weight, middle);
        right = madd<f32>(v128.load(cell, 32), weight, right);
      }
      let total = f32x4.mul(left, pair(ACROSS + ROW + at));
      total = madd<f32>(middle, pair(ACROSS + 3 * ROW + at), total);
      total = madd<f32>(right, pair(ACROSS + 5 * ROW + at), total);
      total = f32x4.add(total, v128.shuffle<f64>(total, total, 1, 1));
      const field = f64x2.mul(f64x2.promote_low_f32x4(total), gains);
      v128.store64_lane(re + first * 8 + 2 * at, field, 0);
      v128.store64_lane(im + first * 8 + 2 * at, field, 1);
    }
  }
}
