import { parseFrequencyHz, parseNumber } from '@beambench/formats';
import { InputError, steps, THESIS_DEFAULTS } from '@beambench/kernel';
import { z } from 'zod';
import { argument, option } from '../../engine/fields.js';
import type { Input } from '../../engine/job.js';
import { arrayFile } from '../../inputs/files.js';
import { angle, angles, decibels, kind, list, output, repeated, stepped } from '../../inputs/values.js';
import { hardwareInput } from '../hardware.js';
import { type MetricName, METRICS } from './metrics.js';

const MOST_COUNT = 256;
const NAMES = Object.keys(METRICS) as MetricName[];

const metrics = list(z.enum(NAMES, `choose from ${NAMES.join(', ')}`));

const frequencies = stepped('F', parseFrequencyHz).transform((all) => all.map(Math.round));

/** `2,3` or `1-3`. */
const counts = list(
  kind('N', (given) => {
    const [first, last = first] = given.split(/-(.*)/, 2).map((end) => parseNumber(end));
    if (![first, last].every((end) => Number.isInteger(end) && end >= 1 && end <= MOST_COUNT))
      throw new InputError(`give whole numbers from 1 to ${MOST_COUNT}, such as 2,3 or 1-3`);
    return [...steps(Math.min(first, last), Math.max(first, last), 1)];
  }),
).transform((runs) => runs.flat());

export const sweepInput = {
  arrays: argument('ARRAY', repeated(arrayFile).optional(), 'the arrays to draw together'),
  metrics: option(metrics.default(['sll']), `any of ${NAMES.join(', ')}`, { flag: 'metric' }),
  scansDeg: option(angles.optional(), 'the scans (default: 0:30:1, or 0 when sweeping frequency)', {
    flag: 'scan',
  }),
  frequenciesHz: option(frequencies.optional(), "such as 7GHz:9GHz:50MHz (default: each array's own)", {
    flag: 'frequency',
  }),
  phiDeg: option(angle.default(0), 'the plane of the scan'),
  sllDb: option(decibels.default(THESIS_DEFAULTS.sllLimitDb), 'the side-lobe limit, for max-scan and band'),
  sizes: option(
    repeated(counts).optional(),
    'instead, a curve of maximum scan against sub-array size, for groups of 2,3 or 1-3',
    {
      conflicts: ['metrics', 'scansDeg', 'frequenciesHz', 'phaseBits', 'attenuatorBits', 'failed'],
    },
  ),
  shifters: option(counts.default([12]), 'how many phase shifters, with --sizes'),
  out: option(output.optional(), 'the curves; a picture holds one metric'),
  ...hardwareInput,
};

export type SweepInput = Input<typeof sweepInput>;
