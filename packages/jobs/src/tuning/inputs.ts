// What several tuning jobs take: targets, LTE carriers and bias tables.
import { readBiasTable, writeBiasTable } from '@beambench/formats';
import { InputError } from '@beambench/kernel';
import { type Carriers, lteBand } from '@beambench/rf';
import { z } from 'zod';
import { benchInput } from '../bench/on-bench.js';
import { option, withTraits } from '../engine/fields.js';
import { THESIS_ANTENNAS } from '../inputs/antenna.js';
import { benchChoice } from '../inputs/bench.js';
import { fileKind } from '../inputs/loaded.js';
import { decibels, frequency, type Kind, reading, repeated } from '../inputs/values.js';

export const antennaBenchInput = {
  ...benchInput,
  bench: option(
    benchChoice,
    `a BENCH file, or ${THESIS_ANTENNAS.map((name) => `virtual:${name}`).join(', ')}`,
  ),
};

function carriersIn(given: string | number | readonly number[]): Carriers {
  const parts = typeof given === 'object' ? given.map(String) : String(given).split('+');
  const bands = parts.map((part) => Number(/^\s*(?:b|band)?\s*(\d+)\s*$/i.exec(part)?.[1]));
  if (bands.length < 1 || bands.length > 2 || bands.some(Number.isNaN))
    throw new InputError('give an LTE band or a pair, like 5 or 5+1');
  bands.forEach(lteBand);
  return bands;
}

/** `5`, `5+17`, `B5+B17`, `band 5 + band 17` or `[5, 17]`. */
export const carriers: Kind<Carriers, string | number | readonly number[]> = withTraits(
  z
    .union([z.string(), z.number(), z.array(z.number()).readonly()], { error: 'give an LTE band or a pair' })
    .transform(reading(carriersIn)),
  { value: 'BAND[+BAND]' },
);

export const targets = withTraits(repeated(frequency), { flag: 'target' });

/** When a carrier counts as covered. */
export const coverageInput = {
  widthHz: option(frequency.prefault('10MHz'), 'of an LTE channel'),
  matchDb: option(
    decibels.transform((db) => -Math.abs(db)).default(-6),
    'the worst match that covers an LTE channel',
  ),
};

export const biasTableFile = fileKind({
  file: readBiasTable,
  write: writeBiasTable,
  resultKey: 'table',
  isVirtual: ({ virtual }) => virtual,
});
