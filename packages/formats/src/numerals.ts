// Numbers as data files write them.

const NUMERAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const [TAB, SPACE, PLUS, MINUS, POINT, ZERO, LOWER_E] = Array.from('\t +-.0e', (mark) => mark.charCodeAt(0));
/** These, and whole numbers up to 2⁵³, are exact, so their product or quotient is correctly rounded. */
const POWERS_OF_TEN = Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

/** Also with a decimal comma, a typeset minus or Fortran's D. `-inf`, a null in dB, is the only infinite one. */
export function numeral(word: string): number | undefined {
  const text = NUMERAL.test(word) ? word : word.replace(',', '.').replaceAll('−', '-').replace(/d/i, 'e');
  if (/^-inf(inity)?$/i.test(text)) return -Infinity;
  const value = NUMERAL.test(text) ? Number(text) : NaN;
  return Number.isFinite(value) ? value : undefined;
}

/** The words of a row of numbers. A comma marks decimals only where something else separates, and no point does. */
export function wordsOf(line: string): string[] {
  const text = line.replaceAll('"', ' ').replace(/^[\s,;]+/, '');
  const words = (separator: RegExp): string[] => text.split(separator).filter(Boolean);
  const apart = words(/[\s;]+/);
  const isDecimal = apart.length > 1 && apart.every((word) => /^[^.,]*(,\d[^.,]*)?$/.test(word));
  return isDecimal ? apart : words(/[\s;,]+/);
}

/**
 * The numbers of a plain row, or undefined if it holds anything else. Large files spend their time here, so it
 * reads digits in place, and makes no string but for a number too long to be exact.
 */
export function plainNumbers(line: string): number[] | undefined {
  const values: number[] = [];
  const end = line.length;
  for (let i = 0; i < end; i++) {
    let code = line.charCodeAt(i);
    if (code === SPACE || code === TAB) continue;
    const start = i;
    const sign = code === MINUS ? -1 : 1;
    if (code === MINUS || code === PLUS) i++;

    let whole = 0;
    let digits = 0;
    let pointAt = -1;
    for (; i < end; i++) {
      code = line.charCodeAt(i);
      if (code >= ZERO && code <= ZERO + 9) {
        whole = whole * 10 + (code - ZERO);
        digits++;
      } else if (code === POINT && pointAt < 0) pointAt = digits;
      else break;
    }
    if (digits === 0) return undefined;

    let power = pointAt < 0 ? 0 : pointAt - digits;
    if (i < end && (code | 32) === LOWER_E) {
      const mark = line.charCodeAt(++i);
      if (mark === MINUS || mark === PLUS) i++;
      const first = i;
      let exponent = 0;
      for (; i < end && (code = line.charCodeAt(i)) >= ZERO && code <= ZERO + 9; i++)
        exponent = exponent * 10 + (code - ZERO);
      if (i === first) return undefined;
      power += mark === MINUS ? -exponent : exponent;
    }
    if (i < end && code !== SPACE && code !== TAB) return undefined;

    if (whole <= Number.MAX_SAFE_INTEGER && Math.abs(power) < POWERS_OF_TEN.length) {
      values.push(sign * (power < 0 ? whole / POWERS_OF_TEN[-power] : whole * POWERS_OF_TEN[power]));
    } else {
      const value = Number(line.slice(start, i));
      if (!Number.isFinite(value)) return undefined;
      values.push(value);
    }
  }
  return values;
}

const HERTZ: Partial<Record<string, number>> = { hz: 1, khz: 1e3, mhz: 1e6, ghz: 1e9, thz: 1e12 };

export function hertzPer(unit: string): number | undefined {
  return /^[kmgt]?hz$/i.test(unit) ? HERTZ[unit.toLowerCase()] : undefined;
}

/** Without the rounding error of the product, so that 0.0201 GHz is 20,100,000 Hz. */
export function toHertz(value: number, hertzPerUnit: number): number {
  const hz = value * hertzPerUnit;
  return hertzPerUnit === 1 || Number.isInteger(hz) ? hz : Number(hz.toPrecision(15));
}

/** `count` values, evenly from `first` to `last`. */
export function spread(first: number, last: number, count: number): Float64Array {
  return Float64Array.from({ length: count }, (_, i) => first + (i && (i * (last - first)) / (count - 1)));
}
