import { InputError, SPEED_OF_LIGHT_M_PER_S } from '@beambench/kernel';

/** By unit, in lower case: the power of ten, and any other factor. */
type Units = Readonly<Partial<Record<string, readonly [power: number, factor?: number]>>>;

const HERTZ: Units = { '': [0], hz: [0], khz: [3], mhz: [6], ghz: [9], thz: [12] };
const METRES: Units = {
  m: [0],
  cm: [-2],
  mm: [-3],
  um: [-6],
  µm: [-6],
  ft: [0, 0.3048],
  in: [0, 0.0254],
  mil: [-3, 0.0254],
};
const MILLISECONDS: Units = { us: [-3], µs: [-3], ms: [0], s: [3], min: [3, 60] };
const WAVELENGTHS: Units = { '': [0], λ: [0], lambda: [0], wavelengths: [0] };

/** A bare number below this was surely meant in MHz or GHz. */
const LEAST_BARE_HZ = 1e5;

const QUANTITY = /^([+-]?(?:\d+(?:[.,]\d*)?|[.,]\d+))(?:e([+-]?\d+))?\s*(\S*)$/;

function read(input: string | number, units: Units): number | undefined {
  const match = QUANTITY.exec(String(input).trim().toLowerCase().replace('−', '-').replace('μ', 'µ'));
  const unit = match && Object.hasOwn(units, match[3]) ? units[match[3]] : undefined;
  if (!match || !unit) return undefined;
  if (/^[+-]?[1-9]\d{0,2},\d{3}$/.test(match[1])) {
    throw new InputError(
      `the comma in "${input}" could mark decimals or thousands; write it with a point or without`,
    );
  }
  // Scaling in the exponent keeps 7.9 GHz exactly 7.9e9.
  const value =
    Number(`${match[1].replace(',', '.')}e${Number(match.at(2) ?? 0) + unit[0]}`) * (unit[1] ?? 1);
  return Number.isFinite(value) ? value : undefined;
}

function expected(input: string | number, what: string): never {
  throw new InputError(`${JSON.stringify(String(input))} is not ${what}`);
}

/** With a point or a decimal comma, and perhaps followed by one of `units`, which do not scale it. */
export function parseNumber(input: string | number, ...units: string[]): number {
  const accepted = Object.fromEntries(['', ...units].map((unit) => [unit.toLowerCase(), [0] as const]));
  return read(input, accepted) ?? expected(input, units.length > 0 ? `a number of ${units[0]}` : 'a number');
}

export function parseAngleDeg(input: string | number): number {
  return parseNumber(input, 'degrees', 'deg', '°');
}

export function parseFrequencyHz(input: string | number): number {
  const hz = read(input, HERTZ) ?? 0;
  if (hz <= 0) expected(input, 'a frequency, such as 7.9 GHz or 850 MHz');
  if (hz < LEAST_BARE_HZ && !/hz\s*$/i.test(String(input))) {
    throw new InputError(`the frequency ${input} needs its unit, such as ${input} GHz or ${input} MHz`);
  }
  return hz;
}

export function parseDurationMs(input: string | number): number {
  const ms = read(input, Number(input) === 0 ? { '': [0] } : MILLISECONDS) ?? -1;
  return ms >= 0 ? ms : expected(input, 'a time with its unit, such as 50 ms or 2 s');
}

/** Above zero, and with its unit: a bare 25 could be metres or feet. */
export function parseLengthM(input: string | number): number {
  const metres = read(input, METRES) ?? 0;
  return metres > 0 ? metres : expected(input, 'a length with its unit, such as 7.5 m, 750 cm or 25 ft');
}

/** A bare number is in wavelengths already. */
export function parseWavelengths(input: string | number, frequencyHz: number): number {
  const metres = read(input, METRES);
  if (metres !== undefined) return (metres * frequencyHz) / SPEED_OF_LIGHT_M_PER_S;
  return read(input, WAVELENGTHS) ?? expected(input, 'a number of wavelengths, or a length such as 19 mm');
}

/** As people write it, and as `parseFrequencyHz` reads it back. */
export function formatFrequency(hz: number): string {
  const [scale, unit] = (
    [
      [1e9, 'GHz'],
      [1e6, 'MHz'],
      [1e3, 'kHz'],
    ] as const
  ).find(([least]) => hz >= least) ?? [1, 'Hz'];
  return `${Number((hz / scale).toPrecision(15))} ${unit}`;
}
