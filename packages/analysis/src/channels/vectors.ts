import { type Complex, type ComplexArray, cx } from '@beambench/kernel';

export function dot(a: Float64Array, b: Float64Array): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

/** Σ conj(a)·b. */
export function inner(a: ComplexArray, b: ComplexArray): Complex {
  return cx.of(dot(a.re, b.re) + dot(a.im, b.im), dot(a.re, b.im) - dot(a.im, b.re));
}

export function scaled({ re, im }: ComplexArray, factor: Complex): ComplexArray {
  return {
    re: re.map((real, i) => factor.re * real - factor.im * im[i]),
    im: re.map((real, i) => factor.re * im[i] + factor.im * real),
  };
}

export function difference(a: ComplexArray, b: ComplexArray): ComplexArray {
  return { re: a.re.map((real, i) => real - b.re[i]), im: a.im.map((imaginary, i) => imaginary - b.im[i]) };
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}
