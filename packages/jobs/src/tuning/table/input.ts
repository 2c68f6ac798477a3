import { z } from 'zod';
import { runInput } from '../../bench/on-bench.js';
import { argument, option, withTraits } from '../../engine/fields.js';
import type { Input } from '../../engine/job.js';
import { band, flag, frequency, list, orTrue, repeated, text, whole } from '../../inputs/values.js';
import { antennaBenchInput, carriers, coverageInput } from '../inputs.js';
import { biasSweeps } from '../sweep-folder.js';

const FOR_A_BENCH = ['bench', 'sweeps', 'exhaustive', 'verify', 'resume', 'acceptDrift', 'dryRun'];

/** With commas between them, or by giving the flag again. A program gives each pair as a list: `[[5, 17], [3]]`. */
const carrierList = z.preprocess(
  (given: string | readonly z.input<typeof carriers>[]) =>
    [given].flat().flatMap((one): unknown[] => (typeof one === 'string' ? one.split(',') : [one])),
  list(carriers),
);

export const tableInput = {
  folder: withTraits(
    argument('SWEEPS', biasSweeps.optional(), 'a folder of Touchstone files, in place of a bench'),
    { conflicts: FOR_A_BENCH },
  ),
  ...antennaBenchInput,
  bench: antennaBenchInput.bench.optional(),
  size: option(whole(2, 128).default(16), 'targets for each channel'),
  sweeps: option(whole(4, 150).optional(), 'how many to measure (default: 40, or 12 for one channel)'),
  exhaustive: option(flag, 'measure every combination of --size voltages', { conflicts: ['sweeps'] }),
  verify: option(
    orTrue(whole(1, 128 ** 2)).optional(),
    'then measure all the reachable entries, or this many',
  ),
  toleranceHz: option(frequency.prefault('3MHz'), 'for --verify'),
  bandsHz: option(repeated(band).optional(), "for SWEEPS: where each setting's resonance is", {
    flag: 'band',
    needs: ['folder'],
  }),
  parameters: option(repeated(text).optional(), 'for SWEEPS: the reflection that shows it', {
    flag: 'parameter',
    value: 'S11',
    needs: ['folder'],
  }),
  carriers: option(carrierList.optional(), 'that must be covered (default: report on the common pairs)', {
    value: 'BAND[+BAND],...',
    isRepeated: true,
  }),
  ...coverageInput,
  ...runInput,
};

export type TableInput = Input<typeof tableInput>;
