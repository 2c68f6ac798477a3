// The lossless PIFA with a series capacitor (Avser 2015, §2.2).
import { InputError, SPEED_OF_LIGHT_M_PER_S } from '@beambench/kernel';

/** A shorted line, cut by a capacitor. */
export interface Pifa {
  readonly z0Ohm: number;
  /** L₁, from the capacitor to the open end. */
  readonly outerMm: number;
  /** L₂, from the short to the capacitor. */
  readonly innerMm: number;
  /** Effective. Default 1, for air. */
  readonly permittivity?: number;
}

export interface PifaTuning {
  readonly lowestHz: number;
  readonly highestHz: number;
  /** Their geometric mean (eq. 2.6). */
  readonly centreHz: number;
  /** Their difference over the centre (eq. 2.7). */
  readonly range: number;
}

type Span = readonly [least: number, most: number];

export function radiansPerMm(frequencyHz: number, permittivity = 1): number {
  return (2 * Math.PI * frequencyHz * Math.sqrt(permittivity)) / (1000 * SPEED_OF_LIGHT_M_PER_S);
}

/** Where a test that fails at `from` and passes at `to` changes. */
export function bisect(passes: (x: number) => boolean, from: number, to: number, halvings = 50): number {
  let [failed, passed] = [from, to];
  for (let i = 0; i < halvings; i++) {
    const middle = (failed + passed) / 2;
    if (passes(middle)) passed = middle;
    else failed = middle;
  }
  return (failed + passed) / 2;
}

/** βL_new (eq. 2.4), in the form cot βL_new = cot βL₁ + 1/(Z₀ωC), which has no jump at a quarter wave. */
function loadedRad(outerRad: number, z0Ohm: number, frequencyHz: number, capacitancePf: number): number {
  const susceptance = 2 * Math.PI * frequencyHz * capacitancePf * 1e-12;
  return Math.atan2(1, 1 / Math.tan(outerRad) + 1 / (z0Ohm * susceptance));
}

/** The fundamental, at which β(L₂ + L_new) = π/2 (eq. 2.5). */
function pifaResonanceHz(pifa: Pifa, capacitancePf: number): number {
  const { z0Ohm, outerMm, innerMm, permittivity } = pifa;
  if (!(z0Ohm > 0 && outerMm > 0 && innerMm >= 0 && capacitancePf > 0))
    throw new InputError("a PIFA's impedance, lengths and capacitance must be above zero");
  const isAbove = (frequencyHz: number): boolean => {
    const beta = radiansPerMm(frequencyHz, permittivity);
    return beta * innerMm + loadedRad(beta * outerMm, z0Ohm, frequencyHz, capacitancePf) > Math.PI / 2;
  };
  return bisect(isAbove, 0, Math.PI / (radiansPerMm(1, permittivity) * outerMm));
}

export function pifaTuning(pifa: Pifa, [leastPf, mostPf]: Span): PifaTuning {
  const [lowestHz, highestHz] = [pifaResonanceHz(pifa, mostPf), pifaResonanceHz(pifa, leastPf)];
  const centreHz = Math.sqrt(lowestHz * highestHz);
  return { lowestHz, highestHz, centreHz, range: (highestHz - lowestHz) / centreHz };
}

/** The shortest PIFA that a capacitor tunes over exactly this band, or none if the band is too wide for it. */
export function designPifa(
  [lowestHz, highestHz]: Span,
  [leastPf, mostPf]: Span,
  line: Pick<Pifa, 'z0Ohm' | 'permittivity'>,
): Pifa | undefined {
  const beta = radiansPerMm(lowestHz, line.permittivity);
  // Each L₁ has one L₂ that resonates at the bottom of the band, which leaves one unknown.
  const withOuter = (outerRad: number): Pifa => ({
    ...line,
    outerMm: outerRad / beta,
    innerMm: (Math.PI / 2 - loadedRad(outerRad, line.z0Ohm, lowestHz, mostPf)) / beta,
  });
  const reaches = (outerRad: number): boolean => pifaResonanceHz(withOuter(outerRad), leastPf) >= highestHz;
  const stepRad = Math.PI / 360;
  for (let outerRad = stepRad; withOuter(outerRad).innerMm >= 0; outerRad += stepRad) {
    if (reaches(outerRad)) return withOuter(bisect(reaches, outerRad - stepRad, outerRad));
  }
  return undefined;
}
