const ORDER = 32;
/** What a panel of that order integrates to about 1e-9: exp(jωt) over t from −1 to 1, up to this ω. */
const MOST_PHASE_RAD = 36;

export interface Rule {
  readonly nodes: Float64Array;
  readonly weights: Float64Array;
}

let panel: Rule | undefined;

/** For angles from −90° to 90°, and the power pattern of an aperture this many wavelengths across. */
export function ruleOverAngle(wavelengths: number): Rule {
  const { nodes, weights } = (panel ??= gaussLegendre(ORDER));
  const panels = 2 + Math.ceil((Math.PI ** 2 * wavelengths) / MOST_PHASE_RAD);
  const half = Math.PI / (2 * panels);
  const length = panels * ORDER;
  return {
    nodes: Float64Array.from(
      { length },
      (_, i) => half * (2 * Math.floor(i / ORDER) + 1 + nodes[i % ORDER]) - Math.PI / 2,
    ),
    weights: Float64Array.from({ length }, (_, i) => half * weights[i % ORDER]),
  };
}

/** The roots of Legendre's polynomial, by Newton's method. */
function gaussLegendre(order: number): Rule {
  const legendre = (x: number): { value: number; slope: number } => {
    let [previous, value] = [1, x];
    for (let n = 2; n <= order; n++)
      [previous, value] = [value, ((2 * n - 1) * x * value - (n - 1) * previous) / n];
    return { value, slope: (order * (x * value - previous)) / (x * x - 1) };
  };
  const nodes = Float64Array.from({ length: order }, (_, i) => {
    let x = -Math.cos((Math.PI * (i + 0.75)) / (order + 0.5));
    for (let step = 0; step < 5; step++) {
      const { value, slope } = legendre(x);
      x -= value / slope;
    }
    return x;
  });
  return { nodes, weights: nodes.map((x) => 2 / ((1 - x * x) * legendre(x).slope ** 2)) };
}
