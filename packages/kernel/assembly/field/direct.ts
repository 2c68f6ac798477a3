// The array factor as a plain sum, two directions at a time, in double precision.
import { madd } from '../lanes';

function horner(x: v128, sum: v128, coefficient: f64): v128 {
  return madd<f64>(sum, x, f64x2.splat(coefficient));
}

/** Taylor series, good to 1e-16 for |x| ≤ π/4. */
function sine(x: v128): v128 {
  const x2 = f64x2.mul(x, x);
  let sum = f64x2.splat(-1.0 / 1307674368000.0);
  sum = horner(x2, sum, 1.0 / 6227020800.0);
  sum = horner(x2, sum, -1.0 / 39916800.0);
  sum = horner(x2, sum, 1.0 / 362880.0);
  sum = horner(x2, sum, -1.0 / 5040.0);
  sum = horner(x2, sum, 1.0 / 120.0);
  sum = horner(x2, sum, -1.0 / 6.0);
  return f64x2.mul(x, horner(x2, sum, 1.0));
}

/** Σ wₙ·exp(j2π(xₙu + yₙv)). Every pointer is to doubles; those per direction have room for an even count. */
export function directSum(
  elements: i32,
  x: usize,
  y: usize,
  weightRe: usize,
  weightIm: usize,
  directions: i32,
  u: usize,
  v: usize,
  fieldRe: usize,
  fieldIm: usize,
): void {
  const one = f64x2.splat(1);
  for (let at: usize = 0; at < <usize>directions * 8; at += 16) {
    const us = v128.load(u + at);
    const vs = v128.load(v + at);
    let re = f64x2.splat(0);
    let im = re;
    for (let n: usize = 0; n < <usize>elements * 8; n += 8) {
      const turns = madd<f64>(v128.load64_splat(x + n), us, f64x2.mul(v128.load64_splat(y + n), vs));
      // Take a quarter of the phase, which lies within ±π/4, and double it twice.
      const s = sine(f64x2.mul(f64x2.sub(turns, f64x2.nearest(turns)), f64x2.splat(Math.PI / 2)));
      const s2 = f64x2.mul(s, s);
      const halfSin = f64x2.mul(f64x2.add(s, s), f64x2.sqrt(f64x2.sub(one, s2)));
      const halfCos = f64x2.sub(one, f64x2.add(s2, s2));
      const twice = f64x2.add(halfSin, halfSin);
      const sin = f64x2.mul(twice, halfCos);
      const cos = f64x2.sub(one, f64x2.mul(twice, halfSin));
      const wRe = v128.load64_splat(weightRe + n);
      const wIm = v128.load64_splat(weightIm + n);
      re = f64x2.add(re, f64x2.sub(f64x2.mul(wRe, cos), f64x2.mul(wIm, sin)));
      im = f64x2.add(im, madd<f64>(wRe, sin, f64x2.mul(wIm, cos)));
    }
    v128.store(fieldRe + at, re);
    v128.store(fieldIm + at, im);
  }
}
