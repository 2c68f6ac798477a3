import { parseAngleDeg } from '@beambench/formats';

/** From "0, 6, 12". */
export function anglesIn(text: string): number[] {
  return text.split(/[,;\s]+/).map(parseAngleDeg);
}

export function fixed(value: number | null | undefined, decimals: number, unit: string): string {
  const digits = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
  return value === null || value === undefined
    ? '-'
    : value.toLocaleString('en-US', { ...digits, signDisplay: 'negative' }) + unit;
}
