// A bias table for spreadsheets and for firmware.
import { InputError } from '@beambench/kernel';
import type { BiasTable, TableEntry } from '@beambench/rf';

/** Channels' names as words that are safe in C and in a spreadsheet. */
function wordsFor({ channels }: BiasTable): string[] {
  const words = channels.map(({ name }) => name.toLowerCase().replace(/[^a-z\d]+/g, '_'));
  return words.map((word, k) =>
    /^[a-z]/.test(word) && words.indexOf(word) === k ? word : `channel${k + 1}`,
  );
}

export function writeBiasTableCsv(table: BiasTable): string {
  const words = wordsFor(table);
  const unit = table.unit.toLowerCase().replace(/[^a-z]/g, '') || 'setting';
  const isVerified = table.entries.some(({ verifiedHz }) => verifiedHz);
  const heading = [
    ...['target_hz', unit].flatMap((column) => words.map((word) => `${word}_${column}`)),
    'reachable',
    ...['expected_hz', 'sigma_hz', ...(isVerified ? ['verified_hz'] : [])].flatMap((column) =>
      words.map((word) => `${word}_${column}`),
    ),
    ...(table.virtual ? ['virtual'] : []),
  ];
  const rows = table.entries.map((entry) => [
    ...entry.targetsHz,
    ...entry.settings.map((setting) => Number(setting.toFixed(4))),
    Number(entry.reachable),
    ...entry.expectedHz,
    ...entry.sigmasHz,
    ...(isVerified ? words.map((_, k) => entry.verifiedHz?.[k]?.toFixed(0) ?? '') : []),
    ...(table.virtual ? [1] : []),
  ]);
  return [heading, ...rows].map((cells) => `${cells.join(',')}\n`).join('');
}

/** Volts = fullScaleVolts × code / 2^bits, at the varactor: after any amplifier. */
export interface Dac {
  readonly bits: number;
  readonly fullScaleVolts: number;
}

/** For each channel, the nearest code that stays within its limits. */
export function dacCodes(
  table: BiasTable,
  { bits, fullScaleVolts }: Dac,
  settings: readonly number[],
): number[] {
  if (table.unit !== 'V') throw new InputError('DAC codes need a table of voltages, and this one is not');
  const stepVolts = fullScaleVolts / 2 ** bits;
  return settings.map((volts, k) => {
    const { name, limits } = table.channels[k];
    const [least, most] = [Math.ceil(limits[0] / stepVolts - 1e-9), Math.floor(limits[1] / stepVolts + 1e-9)];
    if (volts < 0 || volts > fullScaleVolts || least > most)
      throw new InputError(
        `"${name}" needs ${volts.toFixed(2)} V, which a ${fullScaleVolts} V DAC cannot give`,
      );
    return Math.min(2 ** bits - 1, most, Math.max(least, Math.round(volts / stepVolts)));
  });
}

export function writeBiasTableHeader(table: BiasTable, dac: Dac): string {
  const { bits, fullScaleVolts } = dac;
  const codes = ({ settings }: TableEntry): string => `{${dacCodes(table, dac, settings).join(', ')}}`;
  const words = wordsFor(table);
  const sizes = words.map((word) => `[BIAS_${word.toUpperCase()}_POINTS]`).join('');
  const grid = (cell: (entry: TableEntry) => string): string => {
    const width = table.axesHz[table.axesHz.length - 1].length;
    const rows = Array.from({ length: table.entries.length / width }, (_, row) =>
      table.entries
        .slice(row * width, (row + 1) * width)
        .map(cell)
        .join(', '),
    );
    return words.length === 1 ? `{${rows[0]}}` : `{\n${rows.map((row) => `  {${row}},\n`).join('')}}`;
  };
  const covered = table.carriers.flatMap(({ carriers, covered, entry }) =>
    covered && entry ? [`  {${carriers[0]}, ${carriers.at(1) ?? 0}, ${codes(entry)}},`] : [],
  );
  const code = bits > 16 ? 'uint32_t' : 'uint16_t';
  return [
    `/* Bias table from beambench, version 1. Volts = ${fullScaleVolts} * code / ${2 ** bits}. */`,
    ...(table.virtual ? ['/* Made on a virtual bench. These codes describe no real antenna. */'] : []),
    '#ifndef BIAS_TABLE_H\n#define BIAS_TABLE_H\n\n#include <stdint.h>\n',
    `#define BIAS_CHANNELS ${words.length}`,
    ...words.map((word, k) => `#define BIAS_${word.toUpperCase()}_POINTS ${table.axesHz[k].length}`),
    '',
    ...words.map(
      (word, k) =>
        `static const uint32_t bias_${word}_khz[] = {${table.axesHz[k].map((hz) => Math.round(hz / 1e3)).join(', ')}};`,
    ),
    `\n/* For ${words.join(', then ')}. A target that is out of reach has the nearest codes. */`,
    `static const ${code} bias_codes${sizes}[BIAS_CHANNELS] = ${grid(codes)};\n`,
    `static const uint8_t bias_reachable${sizes} = ${grid(({ reachable }) => String(Number(reachable)))};\n`,
    `#define BIAS_CARRIERS ${covered.length}`,
    ...(covered.length > 0
      ? [
          '/* The LTE bands and pairs that are covered. A band alone has a secondary of 0. */',
          `static const struct { uint8_t primary, secondary; ${code} codes[BIAS_CHANNELS]; } bias_carriers[] = {`,
          ...covered,
          '};',
        ]
      : []),
    '\n#endif\n',
  ].join('\n');
}
