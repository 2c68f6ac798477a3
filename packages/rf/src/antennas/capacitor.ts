import { type Complex, cx, InputError } from '@beambench/kernel';

interface Package {
  /** The loss is the sum of this and of whatever `q` adds. */
  readonly seriesOhm: number;
  /** A Q that is the same at every frequency, as MEMS parts are specified. */
  readonly q?: number;
  readonly packageNh: number;
  readonly breakdownVolts?: number;
}

/** C = CJO / (1 + V/VJ)^M + CP, V being the reverse bias. */
interface SpiceVaractor extends Package {
  readonly kind: 'spice';
  readonly cjoPf: number;
  readonly vjVolts: number;
  readonly m: number;
  readonly cpPf: number;
}

/** A data sheet's C-V table, by rising voltage. */
interface TabulatedVaractor extends Package {
  readonly kind: 'table';
  readonly volts: readonly number[];
  readonly capacitancesPf: readonly number[];
}

/** Switched or MEMS capacitors. */
interface CapacitorBank extends Package {
  readonly kind: 'bank';
  readonly statesPf: readonly number[];
}

/** Its setting is a varactor's reverse bias in volts, or a bank's state, counted from 0. */
export type TunableCapacitor = SpiceVaractor | TabulatedVaractor | CapacitorBank;

export function capacitancePf(capacitor: TunableCapacitor, setting: number): number {
  switch (capacitor.kind) {
    case 'spice':
      if (!(setting >= 0)) throw new InputError(`${setting} V would bias the varactor forward`);
      return capacitor.cjoPf / (1 + setting / capacitor.vjVolts) ** capacitor.m + capacitor.cpPf;
    case 'table':
      return tabulatedPf(capacitor, setting);
    case 'bank':
      if (setting in capacitor.statesPf) return capacitor.statesPf[setting];
      throw new InputError(`the bank has states 0 to ${capacitor.statesPf.length - 1}, not ${setting}`);
  }
}

/** C-V curves are nearly straight on a logarithmic scale of C, so that is where they are interpolated. */
function tabulatedPf({ volts, capacitancesPf }: TabulatedVaractor, biasVolts: number): number {
  const above = volts.findIndex((value, i) => i > 0 && value >= biasVolts);
  if (above < 0 || biasVolts < volts[0]) {
    const last = volts[volts.length - 1];
    throw new InputError(`the C-V table runs from ${volts[0]} to ${last} V, and lacks ${biasVolts} V`);
  }
  const share = (biasVolts - volts[above - 1]) / (volts[above] - volts[above - 1]);
  return capacitancesPf[above - 1] ** (1 - share) * capacitancesPf[above] ** share;
}

/** 1/ωC */
export function reactanceOhm(pf: number, frequencyHz: number): number {
  return 1e12 / (2 * Math.PI * frequencyHz * pf);
}

/** Of the whole part, when it is set to `pf`. */
export function capacitorImpedance(part: Package, pf: number, frequencyHz: number): Complex {
  const reactance = reactanceOhm(pf, frequencyHz);
  return cx.of(
    part.seriesOhm + reactance / (part.q ?? Infinity),
    2 * Math.PI * frequencyHz * part.packageNh * 1e-9 - reactance,
  );
}

/** 1/(ωCR), as data sheets give it: without the package's inductance. */
export function capacitorQ(capacitor: TunableCapacitor, setting: number, frequencyHz: number): number {
  const pf = capacitancePf(capacitor, setting);
  return reactanceOhm(pf, frequencyHz) / capacitorImpedance(capacitor, pf, frequencyHz).re;
}

export type Overdrive = 'forward bias' | 'breakdown';

/** What the RF swing reaches, on top of the bias. A bank has no junction, and no bias across it. */
export function overdrives(capacitor: TunableCapacitor, setting: number, peakVolts: number): Overdrive[] {
  const isBank = capacitor.kind === 'bank';
  const reached: Overdrive[] = [];
  if (!isBank && peakVolts > setting) reached.push('forward bias');
  if (peakVolts + (isBank ? 0 : setting) > (capacitor.breakdownVolts ?? Infinity)) reached.push('breakdown');
  return reached;
}
