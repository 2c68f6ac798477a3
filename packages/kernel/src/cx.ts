// Arithmetic on single complex numbers, for circuits and small formulas. Hot loops use `ComplexArray`.
import type { ComplexArray } from './complex.js';

export interface Complex {
  readonly re: number;
  readonly im: number;
}

export const of = (re: number, im = 0): Complex => ({ re, im });
export const polar = (size: number, phaseRad: number): Complex =>
  of(size * Math.cos(phaseRad), size * Math.sin(phaseRad));
export const at = ({ re, im }: ComplexArray, index: number): Complex => of(re[index], im[index]);

export const add = (a: Complex, b: Complex): Complex => of(a.re + b.re, a.im + b.im);
export const sub = (a: Complex, b: Complex): Complex => of(a.re - b.re, a.im - b.im);
export const mul = (a: Complex, b: Complex): Complex =>
  of(a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re);
export const div = (a: Complex, b: Complex): Complex =>
  scale(mul(a, conj(b)), 1 / (b.re * b.re + b.im * b.im));
export const scale = (a: Complex, factor: number): Complex => of(a.re * factor, a.im * factor);
export const conj = (a: Complex): Complex => of(a.re, -a.im);
export const abs = (a: Complex): number => Math.hypot(a.re, a.im);
export const arg = (a: Complex): number => Math.atan2(a.im, a.re);

export function toArray(values: readonly Complex[]): ComplexArray {
  return { re: Float64Array.from(values, ({ re }) => re), im: Float64Array.from(values, ({ im }) => im) };
}
