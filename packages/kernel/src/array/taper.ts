import { InputError, requireCount, requireWithin } from '../errors.js';
import { highest } from '../numbers.js';
import { dbToAmplitude } from '../units.js';

/** `edge` is the amplitude at the aperture's ends: 0.25 is −12 dB, and 1 is no taper. */
export interface RaisedCosineTaper {
  readonly kind: 'raised-cosine';
  readonly edge: number;
}

/** A function across the aperture. Taylor's has `nbar` − 1 side lobes near `sllDb`; Chebyshev's has all at it. */
type ShapedTaper =
  | RaisedCosineTaper
  | { readonly kind: 'taylor'; readonly sllDb: number; readonly nbar: number }
  | { readonly kind: 'chebyshev'; readonly sllDb: number };

/** An explicit taper lists its value for each channel. */
export type Taper = ShapedTaper | { readonly kind: 'explicit'; readonly amplitudes: readonly number[] };

/** One side of an aperture, and where along it the channels lie, in wavelengths from its centre. */
export interface Side {
  readonly length: number;
  /** How many radiators fit along it. */
  readonly cells: number;
  readonly centres: Float64Array;
}

const MOST_CHEBYSHEV_CELLS = 4096;

export function checkTaper(taper: Taper): void {
  if (taper.kind === 'raised-cosine') requireWithin("the taper's edge amplitude", taper.edge, 0, 1);
  else if (taper.kind === 'explicit') {
    for (const amplitude of taper.amplitudes) requireWithin("a channel's amplitude", amplitude, 0, 1e6);
    if (!(highest(taper.amplitudes) > 0)) throw new InputError('the taper needs an amplitude above 0');
  } else {
    requireWithin("the taper's side-lobe level in dB", taper.sllDb, -120, -13.26);
    if (taper.kind === 'taylor') requireCount("the Taylor taper's nbar", taper.nbar, 1, 100);
  }
}

/** The taper at each channel's centre; over a planar array, the product of its values along each side (Avser 2015, eq. 3.17). */
export function taperValues(taper: Taper, sides: readonly Side[]): Float64Array {
  const channels = sides[0].centres.length;
  if (taper.kind === 'explicit') {
    if (taper.amplitudes.length === channels) return Float64Array.from(taper.amplitudes);
    throw new InputError(`the taper has ${taper.amplitudes.length} amplitudes, for ${channels} channels`);
  }
  const values = new Float64Array(channels).fill(1);
  for (const { length, cells, centres } of sides) {
    const shape = shapeOf(taper, cells);
    centres.forEach((centre, channel) => (values[channel] *= shape(centre / length)));
  }
  return values;
}

/** As a function of x/L, from −½ to ½. */
function shapeOf(taper: ShapedTaper, cells: number): (fraction: number) => number {
  switch (taper.kind) {
    case 'raised-cosine':
      return (fraction) => taperAt(taper, fraction);
    case 'taylor':
      return taylor(taper.sllDb, taper.nbar);
    case 'chebyshev':
      return joined(dolphChebyshev(taper.sllDb, cells));
  }
}

/** t + (1 − t)·cos(πx/L), for x/L from −½ to ½ (Avser 2015, eq. 3.15). */
export function taperAt({ edge }: RaisedCosineTaper, fraction: number): number {
  return edge + (1 - edge) * Math.cos(Math.PI * fraction);
}

/** Taylor's line source, 1 + 2·Σ Fₘ·cos(2πmx/L), scaled to 1 at the centre. */
function taylor(sllDb: number, nbar: number): (fraction: number) => number {
  const a2 = (Math.acosh(dbToAmplitude(-sllDb)) / Math.PI) ** 2;
  const dilation2 = nbar ** 2 / (a2 + (nbar - 0.5) ** 2);
  const orders = Array.from({ length: nbar - 1 }, (_, i) => i + 1);
  const terms = orders.map((m) =>
    orders.reduce(
      (product, n) =>
        (product * (1 - m ** 2 / (dilation2 * (a2 + (n - 0.5) ** 2)))) / (n === m ? 1 : 1 - m ** 2 / n ** 2),
      (-1) ** (m + 1),
    ),
  );
  const source = (fraction: number): number =>
    terms.reduce((total, term, i) => total + term * Math.cos(2 * Math.PI * orders[i] * fraction), 1);
  const centre = source(0);
  return (fraction) => source(fraction) / centre;
}

/** The inverse transform of the pattern Tₙ₋₁(x₀·cos(ψ/2)), scaled to 1 at the highest. */
function dolphChebyshev(sllDb: number, cells: number): Float64Array {
  requireCount('the elements along a Chebyshev taper', cells, 1, MOST_CHEBYSHEV_CELLS);
  if (cells === 1) return Float64Array.of(1);
  const degree = cells - 1;
  const x0 = Math.cosh(Math.acosh(dbToAmplitude(-sllDb)) / degree);
  const pattern = Float64Array.from({ length: Math.ceil(cells / 2) }, (_, k) => {
    const x = x0 * Math.cos((Math.PI * k) / cells);
    return (k === 0 ? 1 : 2) * (x > 1 ? Math.cosh(degree * Math.acosh(x)) : Math.cos(degree * Math.acos(x)));
  });
  const weights = Float64Array.from({ length: cells }, (_, n) =>
    pattern.reduce(
      (total, level, k) => total + level * Math.cos((Math.PI * k * (2 * n - degree)) / cells),
      0,
    ),
  );
  const strongest = highest(weights);
  return weights.map((weight) => weight / strongest);
}

/** Straight lines between weights that sit at the centres of equal cells. */
function joined(weights: Float64Array): (fraction: number) => number {
  const last = weights.length - 1;
  return (fraction) => {
    const place = Math.max(0, Math.min(last, (fraction + 0.5) * weights.length - 0.5));
    const [below, above] = [Math.floor(place), Math.ceil(place)];
    return weights[below] + (place - below) * (weights[above] - weights[below]);
  };
}
