// A spacing for each group, within a range and filling the aperture, from variables that are free of both constraints.
import { checkSpacing } from '../array/phased-array.js';
import { InputError } from '../errors.js';
import { sum } from '../numbers.js';

/** In wavelengths. */
export type SpacingRange = readonly [least: number, most: number];

const DECIMALS = 1e4;

export function checkSpacingRange([least, most]: SpacingRange, meanWavelengths: number): void {
  checkSpacing(least);
  checkSpacing(most);
  if (!(least < meanWavelengths && meanWavelengths < most)) {
    throw new InputError(
      `to keep the aperture, the groups' spacings (${least} to ${most} λ) must lie on both sides of the mean spacing, ${meanWavelengths} λ`,
    );
  }
}

/** least + (most − least)·σ(x + shift), with the one shift that fills the aperture. */
export function spacingsOf(
  x: Float64Array,
  sizes: readonly number[],
  [least, most]: SpacingRange,
  aperture: number,
): Float64Array {
  const spacings = new Float64Array(sizes.length);
  for (let i = 0, shift = 0, low = -1e3, high = 1e3; i < 100; i++) {
    let excess = -aperture;
    let slope = 0;
    for (let g = 0; g < sizes.length; g++) {
      const share = 1 / (1 + Math.exp(-x[g] - shift));
      spacings[g] = least + (most - least) * share;
      excess += sizes[g] * spacings[g];
      slope += sizes[g] * (most - least) * share * (1 - share);
    }
    if (Math.abs(excess) < 1e-11) break;
    if (excess > 0) high = shift;
    else low = shift;
    const newton = shift - excess / slope;
    shift = newton > low && newton < high ? newton : (low + high) / 2;
  }
  return spacings;
}

/** From the gradient by the spacings to that by their variables, the shift's part included. */
export function spacingGradient(
  spacings: Float64Array,
  sizes: readonly number[],
  [least, most]: SpacingRange,
  bySpacing: Float64Array,
  gradient: Float64Array,
): void {
  let pull = 0;
  let give = 1e-300;
  for (let g = 0; g < sizes.length; g++) {
    gradient[g] = ((spacings[g] - least) * (most - spacings[g])) / (most - least);
    pull += gradient[g] * bySpacing[g];
    give += gradient[g] * sizes[g];
  }
  for (let g = 0; g < sizes.length; g++) gradient[g] *= bySpacing[g] - (sizes[g] * pull) / give;
}

/** To four decimals. The group farthest from the range's ends takes up what rounding does to the aperture. */
export function roundSpacings(
  spacings: Float64Array,
  sizes: readonly number[],
  [least, most]: SpacingRange,
): number[] {
  const rounded = Array.from(spacings, (own) =>
    Math.max(least, Math.min(most, Math.round(own * DECIMALS) / DECIMALS)),
  );
  const room = rounded.map((own) => Math.min(own - least, most - own));
  const freest = room.indexOf(Math.max(...room));
  const lacking = sum(sizes.map((size, g) => size * (spacings[g] - rounded[g])));
  return rounded.with(freest, Number((rounded[freest] + lacking / sizes[freest]).toFixed(10)));
}
