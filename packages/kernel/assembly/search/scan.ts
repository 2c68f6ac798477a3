// The primary factors for one scan, at each of the judge's samples.
import { Doubles, lanes, rows, setLanes } from '../lanes';
import { cosExponent, cosines, elementPower, kinds, reach, sampleStep, sines, sizes, spacing } from './model';

export const LAST_STEP = 900;
/** Fresh memory costs as much as filling a table this many times, so only steps in steady use get their own. */
const FILLS_BEFORE_KEEPING = 16;

/** One side of the commanded direction, out to the horizon. */
export class Side {
  /** The last sample in visible space. */
  last: i32 = 0;
  /** By kind, the element included; zero just past `last`. */
  primary: StaticArray<Doubles> = rows<f64>(kinds, reach);

  fill(u0: f64, sign: f64): void {
    const last = (this.last = <i32>((1 - sign * u0) / sampleStep));
    const twiceCos0 = f64x2.splat(2 * Math.cos(Math.PI * spacing * u0));
    const twiceSin0 = f64x2.splat(2 * sign * Math.sin(Math.PI * spacing * u0));
    for (let j = 0; j <= last; j += 2) {
      // sin nψ / sin ψ by Chebyshev's recurrence, which has no 0/0.
      const twiceCos = f64x2.sub(
        f64x2.mul(twiceCos0, lanes(cosines[1], j)),
        f64x2.mul(twiceSin0, lanes(sines[1], j)),
      );
      let before = f64x2.splat(0);
      let factor = elementFields(u0 + sign * j * sampleStep, u0 + sign * (j + 1) * sampleStep);
      for (let n = 1, kind = 0; kind < kinds; n++) {
        if (n == sizes[kind]) setLanes(this.primary[kind++], j, factor);
        const next = f64x2.sub(f64x2.mul(twiceCos, factor), before);
        before = factor;
        factor = next;
      }
    }
    for (let kind = 0; kind < kinds; kind++) this.primary[kind][last + 1] = 0;
  }
}

function elementFields(u: f64, next: f64): v128 {
  if (cosExponent != 1) return f64x2.sqrt(f64x2(elementPower(u), elementPower(next)));
  return f64x2.sqrt(f64x2.pmax(f64x2.splat(0), f64x2(1 - u * u, 1 - next * next)));
}

export class Scan {
  step: i32 = -1;
  u0: f64 = 0;
  above: Side = new Side();
  below: Side = new Side();

  fill(step: i32): Scan {
    this.step = step;
    this.u0 = Math.sin((step * Math.PI) / 1800);
    this.above.fill(this.u0, 1);
    this.below.fill(this.u0, -1);
    return this;
  }
}

const kept = new StaticArray<Scan | null>(LAST_STEP + 1);
const fills = new StaticArray<i32>(LAST_STEP + 1);
let scratch: Scan | null = null;

/** Good until the next call. */
export function scanAt(step: i32): Scan {
  if (kept[step]) return changetype<Scan>(kept[step]);
  if (!scratch) scratch = new Scan();
  const scan = changetype<Scan>(scratch);
  if (scan.step == step) return scan;
  if (++fills[step] == FILLS_BEFORE_KEEPING) {
    kept[step] = scan;
    scratch = null;
  }
  return scan.fill(step);
}
