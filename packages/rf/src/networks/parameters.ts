import { type Complex, type ComplexArray, complexArray, cx, InputError } from '@beambench/kernel';
import type { Network } from './network.js';

type Matrix = Complex[][];

export type CircuitParameter = 'Z' | 'Y' | 'H' | 'G';

/** +1 for a port whose row gives its voltage, and −1 for one whose row gives its current. */
const SIGNS: Record<CircuitParameter, (port: number) => number> = {
  Z: () => 1,
  Y: () => -1,
  H: (port) => (port === 0 ? 1 : -1),
  G: (port) => (port === 0 ? -1 : 1),
};

const ONE = cx.of(1);
const delta = (i: number, j: number): Complex => cx.of(i === j ? 1 : 0);

/**
 * From matrices in ohms and siemens, laid out like `Network.s`. With P normalised to the references and Σ the
 * diagonal of signs, v = a + b and i = a − b give S = Σ·(P + I)⁻¹·(P − I). Where no S exists, it is NaN.
 */
export function toScattering(
  parameter: CircuitParameter,
  values: ComplexArray,
  z0Ohm: readonly number[],
): ComplexArray {
  const signs = z0Ohm.map((_, port) => SIGNS[parameter](port));
  const weights = z0Ohm.map((ohms, port) => ohms ** (-signs[port] / 2));
  return mapMatrices(values, z0Ohm.length, (raw) => {
    const p = mapEntries(raw, (value, i, j) => cx.scale(value, weights[i] * weights[j]));
    const unsigned = solve(
      mapEntries(p, (value, i, j) => cx.add(value, delta(i, j))),
      mapEntries(p, (value, i, j) => cx.sub(value, delta(i, j))),
    );
    return mapEntries(unsigned, (value, i) => cx.scale(value, signs[i]));
  });
}

/**
 * The same device against other references. For travelling waves, as solvers define them,
 * S′ = K⁻¹·(I − S·Γ)⁻¹·(S − Γ)·K, with diagonals Γ = (z′ − z)/(z′ + z) and K = (z′ + z)/√(z′·z).
 */
export function renormalise(network: Network, z0Ohm: readonly number[]): Network {
  const { ports, z0ByPointOhm, noise, ...rest } = network;
  if (z0Ohm.length !== ports || !z0Ohm.every((ohms) => ohms > 0))
    throw new InputError(`give a positive reference impedance for each of the ${ports} ports`);
  if (!z0ByPointOhm && z0Ohm.every((ohms, port) => ohms === network.z0Ohm[port])) return network;
  if (network.isMagnitudeOnly)
    throw new InputError('data without phase cannot change its reference impedance');

  const s = mapMatrices(network.s, ports, (matrix, point) => {
    const old = network.z0Ohm.map((ohms, port) =>
      z0ByPointOhm ? cx.at(z0ByPointOhm, point * ports + port) : cx.of(ohms),
    );
    const gamma = old.map((z, i) => reflection(cx.of(z0Ohm[i]), z));
    const k = old.map((z, i) =>
      cx.div(cx.add(cx.of(z0Ohm[i]), z), cx.polar(Math.sqrt(z0Ohm[i] * cx.abs(z)), cx.arg(z) / 2)),
    );
    const inner = solve(
      mapEntries(matrix, (value, i, j) => cx.sub(delta(i, j), cx.mul(value, gamma[j]))),
      mapEntries(matrix, (value, i, j) => cx.sub(value, cx.mul(delta(i, j), gamma[j]))),
    );
    return mapEntries(inner, (value, i, j) => cx.div(cx.mul(value, k[j]), k[i]));
  });
  if (!s.re.every(Number.isFinite)) throw new InputError('the network has no S-matrix at those impedances');

  const shift = reflection(cx.of(z0Ohm[0]), cx.of(network.z0Ohm[0]));
  const movedNoise = noise?.map((point) => {
    const old = cx.polar(point.optimumMagnitude, (point.optimumDeg * Math.PI) / 180);
    const moved = cx.div(cx.sub(old, shift), cx.sub(ONE, cx.mul(old, shift)));
    return { ...point, optimumMagnitude: cx.abs(moved), optimumDeg: (cx.arg(moved) * 180) / Math.PI };
  });
  return { ...rest, ports, s, z0Ohm, ...(movedNoise && { noise: movedNoise }) };
}

function reflection(load: Complex, reference: Complex): Complex {
  return cx.div(cx.sub(load, reference), cx.add(load, reference));
}

function mapEntries(matrix: Matrix, change: (value: Complex, i: number, j: number) => Complex): Matrix {
  return matrix.map((row, i) => row.map((value, j) => change(value, i, j)));
}

function mapMatrices(
  values: ComplexArray,
  size: number,
  change: (matrix: Matrix, point: number) => Matrix,
): ComplexArray {
  const changed = complexArray(values.re.length);
  const indices = Array.from({ length: size }, (_, i) => i);
  for (let start = 0; start < values.re.length; start += size * size) {
    const matrix = indices.map((i) => indices.map((j) => cx.at(values, start + i * size + j)));
    let at = start;
    for (const row of change(matrix, start / (size * size)))
      for (const { re, im } of row) [changed.re[at], changed.im[at++]] = [re, im];
  }
  return changed;
}

/** A⁻¹·B, by Gauss–Jordan elimination with row pivoting. */
function solve(a: Matrix, b: Matrix): Matrix {
  const rows = a.map((row, i) => [...row, ...b[i]]);
  for (let k = 0; k < rows.length; k++) {
    let best = k;
    for (let i = k + 1; i < rows.length; i++) if (cx.abs(rows[i][k]) > cx.abs(rows[best][k])) best = i;
    const pivot = rows[best].map((value) => cx.div(value, rows[best][k]));
    rows[best] = rows[k];
    rows.forEach((row, i) => {
      rows[i] = i === k ? pivot : row.map((value, j) => cx.sub(value, cx.mul(row[k], pivot[j])));
    });
  }
  return rows.map((row) => row.slice(a.length));
}
