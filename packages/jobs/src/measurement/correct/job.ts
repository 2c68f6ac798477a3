import { readCorrected, writeTouchstone } from '@beambench/formats';
import { InputError } from '@beambench/kernel';
import { argument, option } from '../../engine/fields.js';
import { defineJob } from '../../engine/job.js';
import { correctionFile } from '../../inputs/files.js';
import { fileKind } from '../../inputs/loaded.js';
import { output } from '../../inputs/values.js';
import { facts } from '../../report/blocks.js';

const METHODS = {
  'one-port': 'S11 is corrected.',
  'enhanced-response':
    "S11 and S21 are corrected but for port 2's match, and S12 and S22 are zero.\n" +
    'For all four, also give a sweep of the device turned round.',
  'two-port': 'All four parameters are corrected.',
};

const sweepFile = fileKind({ file: (source) => source, resultKey: 'file' });

export default defineJob({
  input: {
    raw: argument('RAW', sweepFile, 'a raw sweep'),
    reversed: argument('REVERSED', sweepFile.optional(), 'a raw sweep of the same two-port, turned round'),
    correction: option(correctionFile, 'as vna-cal wrote it'),
    out: option(output, 'the corrected sweep'),
  },

  run({ raw, reversed, correction: { value: terms }, out }, { warn }) {
    // Small analysers save even an antenna as two ports.
    const isOnePort = /\.s1p$/i.test(out);
    if (isOnePort && reversed)
      throw new InputError(`two sweeps give four parameters, so end the name of ${out} in .s2p`);
    const used = isOnePort ? { ...terms, transmission: undefined } : terms;
    const network = readCorrected(used, raw.value, reversed?.value);
    const { ports, frequenciesHz } = network;
    if (ports === 1 && !isOnePort)
      throw new InputError(`only S11 can be corrected, so end the name of ${out} in .s1p`);
    if (terms.virtual) warn('the correction was made on a virtual bench, and is wrong for any real VNA');

    const method: keyof typeof METHODS =
      ports === 1 ? 'one-port' : reversed ? 'two-port' : 'enhanced-response';
    const comment = `Corrected by beambench: ${method}${terms.virtual ? ', with a virtual correction' : ''}`;
    return {
      result: { file: out, method, ports, points: frequenciesHz.length },
      text: writeTouchstone(network, { comments: [comment] }),
    };
  },

  report: ({ result: { method, points } }, { raw }) => ({
    title: `${raw.shortName}, corrected`,
    blocks: [facts(['Method', method], ['Points', String(points)]), METHODS[method]],
  }),

  outputs: { out: { s1p: ({ text }) => text, s2p: ({ text }) => text } },
});
