import { basename, extname } from 'node:path';
import { writeNetworkCsv, writePatternCsv, writeTouchstone } from '@beambench/formats';
import { InputError } from '@beambench/kernel';
import { type Network, renormalise } from '@beambench/rf';
import { z } from 'zod';
import { argument, option } from '../../engine/fields.js';
import { defineJob, type Input } from '../../engine/job.js';
import { dataFile } from '../../inputs/files.js';
import { ohms, output } from '../../inputs/values.js';
import { note } from '../../report/blocks.js';
import { about, chosen, PATTERN_CHOICES, patternInput } from '../choose.js';
import { HOLDS, open, type Opened, openInput, refuseUnused } from '../open.js';

const PAIRS = { ri: 'RI', ma: 'MA', db: 'DB' } as const;

const convertInput = {
  file: argument('FILE', dataFile, 'a network or pattern file, or a folder of Touchstone files'),
  out: option(output, 'CSV for any data; for a network, also Touchstone 1 or 2'),
  pairs: option(z.enum(['ri', 'ma', 'db']).optional(), "Touchstone's numbers; by default ri, which is exact"),
  z0Ohm: option(ohms.optional(), 'renormalise every port to this impedance'),
  ...openInput,
  ...patternInput,
};

interface Conversion {
  /** By extension: the formats that can hold this data. */
  readonly writers: Readonly<Partial<Record<string, () => string>>>;
  readonly notes: readonly string[];
}

export default defineJob({
  input: convertInput,

  run(input) {
    const { out } = input;
    const file = open(input.file, input);
    const extension = extname(out).slice(1).toLowerCase();
    const { writers, notes } = conversionOf(file, extension === 'csv', input);
    const text = writers[extension]?.();
    if (text === undefined)
      throw new InputError(
        `${out} cannot hold this data; end its name in .${Object.keys(writers).join(', .')}`,
      );
    // With `file`, the result is an input to the other jobs that read data.
    return { result: { kind: file.kind, format: file.format, out, file: out, notes }, text };
  },

  report: ({ result }, { file }) => ({
    title: `${file.shortName}, converted`,
    blocks: result.notes.map(note),
  }),

  outputs: { out: { csv: ({ text }) => text, sNp: ({ text }) => text, ts: ({ text }) => text } },
});

function conversionOf(file: Opened, isCsv: boolean, options: Input<typeof convertInput>): Conversion {
  if (file.kind === 'curves') throw new InputError(`${file.path}: ${file.notes.join('; ')}`);
  if (isCsv) refuseUnused(options, ['pairs'], 'CSV');
  if (file.kind === 'pattern') {
    refuseUnused(options, ['z0Ohm'], HOLDS.pattern);
    const { patterns, notes } = chosen(file, options);
    return { writers: { csv: () => writePatternCsv(patterns, { withQuantity: true }) }, notes };
  }

  refuseUnused(options, [...PATTERN_CHOICES, 'parameter'], `${HOLDS[file.kind]}, which is converted whole`);
  const { z0Ohm } = options;
  const moved = (network: Network): Network =>
    z0Ohm === undefined
      ? network
      : about(file.path, () =>
          renormalise(
            network,
            network.z0Ohm.map(() => z0Ohm),
          ),
        );
  if (file.kind === 'sweep') {
    if (!isCsv)
      throw new InputError(`${file.path} is a sweep; write .csv, or choose one network with --step`);
    const steps = file.sweep.steps.map((step) => ({ ...step, network: moved(step.network) }));
    return { writers: { csv: () => writeNetworkCsv({ ...file.sweep, steps }) }, notes: file.notes };
  }

  const network = moved(file.network);
  const touchstone = (version?: 2) => (): string =>
    writeTouchstone(network, {
      version,
      format: options.pairs && PAIRS[options.pairs],
      comments: [`Converted by beambench from ${basename(file.path)}`],
    });
  const lost = [network.noise && 'noise data', network.modes && 'names of modes'].filter(Boolean);
  return {
    writers: { [`s${network.ports}p`]: touchstone(), ts: touchstone(2), csv: () => writeNetworkCsv(network) },
    notes: [
      ...file.notes,
      ...(isCsv && lost.length > 0 ? [`CSV has no place for its ${lost.join(' or ')}`] : []),
    ],
  };
}
