const TERMS = 8;
const LANES = 4;

/** A Kaiser–Bessel window, `width` cells wide, for a grid that is `oversampling` times finer than it need be. */
export interface Window {
  readonly width: number;
  readonly oversampling: number;
  /** Its taps as polynomials, laid out for `weigh` in `assembly/field`. */
  readonly table: Float32Array;
  /** 1 over its Fourier transform, at so many cycles a cell: what undoes the window's droop. */
  readonly correction: (cycles: number) => number;
}

/** I₀(β·√(1 − (2z/width)²))/I₀(β), with Beatty, Nishimura and Pauly's β. Its transform has a closed form. */
export function kaiserBessel(width: number, oversampling: number): Window {
  const beta = Math.PI * Math.sqrt((width * (1 - 0.5 / oversampling)) ** 2 - 0.8);
  const centre = besselI0(beta);
  const shape = (z: number): number => besselI0(beta * Math.sqrt(1 - ((2 * z) / width) ** 2)) / centre;
  const pairs = Array.from({ length: width / 2 }, (_, tap) =>
    polynomial((t) => shape(tap - (width - 1) / 2 - t)),
  );
  return {
    width,
    oversampling,
    table: Float32Array.from(pairs.flat().flatMap((term) => Array<number>(LANES).fill(term))),
    correction: (cycles) => {
      const phase = Math.PI * width * cycles;
      const root = Math.sqrt(beta * beta - phase * phase);
      // 2·sinh(root) is exp(root) to 1e-12 here.
      return (2 * centre * root * Math.exp(-root)) / width;
    },
  };
}

function besselI0(x: number): number {
  let [total, term] = [1, 1];
  for (let k = 1; term > 1e-17 * total; k++) total += term *= (x / (2 * k)) ** 2;
  return total;
}

/** The coefficients, from t⁰ up, of the polynomial through `f` at the Chebyshev points of −½ to ½. */
function polynomial(f: (t: number) => number): number[] {
  const nodes = Array.from({ length: TERMS }, (_, i) => Math.cos((Math.PI * (i + 0.5)) / TERMS) / 2);
  const terms = nodes.map(f);
  // Newton's divided differences, then his nested form multiplied out.
  for (let order = 1; order < TERMS; order++) {
    for (let i = TERMS - 1; i >= order; i--)
      terms[i] = (terms[i] - terms[i - 1]) / (nodes[i] - nodes[i - order]);
  }
  for (let node = TERMS - 2; node >= 0; node--) {
    for (let i = node; i < TERMS - 1; i++) terms[i] -= nodes[node] * terms[i + 1];
  }
  return terms;
}
