import { parseAngleDeg } from '@beambench/formats';
import type { FileOptions } from '../api.js';

/** From "0, 6, 12". */
export function anglesIn(text: string): number[] {
  return text.split(/[,;\s]+/).map(parseAngleDeg);
}

/** From "--frequency 2.4 GHz --reverse-angle", as an error message would have it typed. */
export function optionsIn(text: string): FileOptions {
  const [before, ...options] = text.split(/(?:^|\s)--/);
  if (before) throw new Error('Give options as on the command line, such as --frequency 2.4GHz.');
  return Object.fromEntries(
    options.map((option) => {
      const [name] = option.split(/[\s=]/);
      const value = option.slice(name.length + 1).trim();
      return [name, value.replace(/^(["'])(.*)\1$/, '$2') || true];
    }),
  );
}

export function fixed(value: number | null | undefined, decimals: number, unit: string): string {
  const digits = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
  return value === null || value === undefined
    ? '-'
    : value.toLocaleString('en-US', { ...digits, signDisplay: 'negative' }) + unit;
}
