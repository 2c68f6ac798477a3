import type { Positions } from '../array/layout.js';
import type { ComplexArray } from '../complex.js';
import type { Directions } from './directions.js';
import { BATCH, inBatches, workspace } from './workspace.js';

/** Every term of the array factor, in double precision. */
export function directSum(
  { x, y }: Positions,
  { re, im }: ComplexArray,
  directions: Directions,
): ComplexArray {
  const [column, batch] = [8 * x.length, 8 * BATCH];
  const space = workspace({
    x: column,
    y: column,
    re: column,
    im: column,
    u: batch,
    v: batch,
    fieldRe: batch,
    fieldIm: batch,
  });
  const { wasm, address: at, doubles } = space;
  doubles.set(x, at.x / 8);
  doubles.set(y, at.y / 8);
  doubles.set(re, at.re / 8);
  doubles.set(im, at.im / 8);
  return inBatches(space, directions, (count) => {
    wasm.directSum(x.length, at.x, at.y, at.re, at.im, count, at.u, at.v, at.fieldRe, at.fieldIm);
  });
}
