import { readCorrected, readCorrection, writeTouchstone } from '@beambench/formats';
import { InputError } from '@beambench/kernel';
import type { Network } from '@beambench/rf';
import type { Command } from 'commander';
import { prepareOutput, readSource, wrote } from '../../files.js';
import type { Session } from '../../session.js';
import { counted, paragraphs } from '../../terminal/text.js';

const METHODS = {
  'one-port': 'S11 is corrected.',
  'enhanced-response':
    "S11 and S21 are corrected but for port 2's match, and S12 and S22 are zero.\n" +
    'For all four, also give a sweep of the device turned round.',
  'two-port': 'All four parameters are corrected.',
};

interface Options {
  readonly correction: string;
  readonly out: string;
}

export function define(command: Command, session: Session): void {
  command
    .argument('<RAW>', 'a raw sweep')
    .argument('[REVERSED]', 'a raw sweep of the same two-port, turned round')
    .requiredOption('--correction <FILE>', 'as vna-cal wrote it')
    .requiredOption('--out <FILE>', '.s1p or .s2p')
    .action((raw: string, reversed: string | undefined, options: Options) =>
      run(raw, reversed, options, session),
    );
}

async function run(
  raw: string,
  reversed: string | undefined,
  { correction, out }: Options,
  session: Session,
): Promise<void> {
  const terms = readCorrection(await readSource(correction));
  // Small analysers save even an antenna as two ports.
  const isOnePort = /\.s1p$/i.test(out);
  if (isOnePort && reversed !== undefined)
    throw new InputError(`two sweeps give four parameters, so end the name of ${out} in .s2p`);
  const network = readCorrected(
    isOnePort ? { ...terms, transmission: undefined } : terms,
    await readSource(raw),
    reversed === undefined ? undefined : await readSource(reversed),
  );
  const { ports, frequenciesHz } = network;
  if (ports === 1 && /\.s2p$/i.test(out))
    throw new InputError(`only S11 can be corrected, so end the name of ${out} in .s1p`);
  const method = ports === 1 ? 'one-port' : reversed === undefined ? 'enhanced-response' : 'two-port';
  const writer = (result: Network): string =>
    writeTouchstone(result, { comments: [`Corrected by beambench: ${method}`] });
  const inputs = [correction, raw, ...(reversed === undefined ? [] : [reversed])];
  await (
    await prepareOutput(out, { [`s${ports}p`]: writer }, inputs)
  )(network);
  session.answer({
    json: { file: out, method, ports, points: frequenciesHz.length },
    text: paragraphs(METHODS[method], `${wrote(out)}, with ${counted(frequenciesHz.length, 'point')}`),
  });
}
