import { seededRandom } from '@beambench/kernel';

export interface Dialect {
  readonly options: string;
  readonly numeral: (value: number) => string;
  readonly lineEnd: string;
}

/** As an analyser writes it, and with every digit of a double, which is the slowest kind of number to read. */
export const DIALECTS = {
  analyser: {
    options: '# Hz S dB R 50',
    numeral: (value) => (value * 30).toExponential(13),
    lineEnd: '\r\n',
  },
  script: { options: '# Hz S RI R 50', numeral: String, lineEnd: '\n' },
} satisfies Record<string, Dialect>;

/** A four-port of about 650 bytes a point. */
export function touchstoneText(points: number, { options, numeral, lineEnd }: Dialect): string {
  const { normal } = seededRandom(1);
  const row = (): string => Array.from({ length: 8 }, () => numeral(normal() / 3)).join('\t');
  const rows = Array.from({ length: 4 * points }, (_, i) => `${i % 4 === 0 ? 1e9 + 250 * i : ''}\t${row()}`);
  return [options, ...rows, ''].join(lineEnd);
}
