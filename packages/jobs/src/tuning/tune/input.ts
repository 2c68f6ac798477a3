import { runInput } from '../../bench/on-bench.js';
import { option } from '../../engine/fields.js';
import type { Input } from '../../engine/job.js';
import { flag, frequency, orTrue, seconds, text, whole } from '../../inputs/values.js';
import { antennaBenchInput, biasTableFile, carriers, coverageInput, targets } from '../inputs.js';

/** A table only says where to start. Sweeps and voltages on a real bench are real, wherever it came from. */
const startingTable = biasTableFile.transform((table): typeof table => ({ ...table, isVirtual: false }));

export const tuneInput = {
  ...antennaBenchInput,
  targets: option(targets.optional(), "once for each channel, in the BENCH file's order"),
  carriers: option(carriers.optional(), 'an LTE band or pair, in place of targets', {
    conflicts: ['targets'],
  }),
  channel: option(text.optional(), 'tune only this channel', { value: 'NAME' }),
  table: option(startingTable.optional(), 'start from a table.json'),
  toleranceHz: option(frequency.prefault('2MHz'), 'how near is near enough'),
  maxSweeps: option(whole(1, 200).default(20), 'then settle for the nearest'),
  track: option(orTrue(seconds).optional(), 'go on correcting drift, for this long or until Ctrl-C', {
    value: 'SECONDS',
  }),
  release: option(flag, 'ramp the bias down at the end, instead of leaving it on'),
  ...coverageInput,
  ...runInput,
  out: option(runInput.out, 'keep the sweeps, the result and a report in this run folder'),
};

export type TuneInput = Input<typeof tuneInput>;
