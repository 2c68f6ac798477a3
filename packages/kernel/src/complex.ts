export interface ComplexArray {
  readonly re: Float64Array;
  readonly im: Float64Array;
}

export function complexArray(length: number): ComplexArray {
  return { re: new Float64Array(length), im: new Float64Array(length) };
}

export function fromPolar(amplitudes: Float64Array, phasesRad: Float64Array): ComplexArray {
  return {
    re: amplitudes.map((amplitude, i) => amplitude * Math.cos(phasesRad[i])),
    im: amplitudes.map((amplitude, i) => amplitude * Math.sin(phasesRad[i])),
  };
}

export function magnitudes({ re, im }: ComplexArray): Float64Array {
  const sizes = new Float64Array(re.length);
  for (let i = 0; i < re.length; i++) sizes[i] = Math.sqrt(re[i] * re[i] + im[i] * im[i]);
  return sizes;
}

export function phasesRad({ re, im }: ComplexArray): Float64Array {
  const phases = new Float64Array(re.length);
  for (let i = 0; i < re.length; i++) phases[i] = Math.atan2(im[i], re[i]);
  return phases;
}

/** Σ |z|² */
export function totalPower({ re, im }: ComplexArray): number {
  return re.reduce((total, real, i) => total + real * real + im[i] * im[i], 0);
}
