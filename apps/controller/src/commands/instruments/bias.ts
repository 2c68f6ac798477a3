import { parseNumber } from '@beambench/formats';
import type { FoundVolts } from '@beambench/instruments';
import { InputError } from '@beambench/kernel';
import { setBias } from '@beambench/procedures';
import type { Command } from 'commander';
import type { Session } from '../../session.js';
import { fixed, paragraphs, table } from '../../terminal/text.js';
import { type AccessOptions, addAccessOptions, withAccess } from './access.js';
import { BENCH_HELP, withAnyBench } from './virtual-benches.js';

interface Options extends AccessOptions {
  readonly bench: string;
}

export function define(command: Command, session: Session): void {
  addAccessOptions(command)
    .argument('[CHANNEL=VOLTS...]', 'such as low=3.5; with none, nothing is changed')
    .requiredOption('--bench <BENCH>', BENCH_HELP)
    .action((settings: string[], options: Options) => run(settings, options, session));
}

async function run(settings: readonly string[], options: Options, session: Session): Promise<void> {
  const wanted = voltsByName(settings);
  const channels = await withAnyBench(options.bench, (read) =>
    withAccess(read, options, session, (bench) => setBias(bench, wanted, session)),
  );
  session.answer({
    json: { channels },
    text: paragraphs(
      table({
        heading: ['Channel', 'Output', 'Limits'],
        rows: channels.map(({ name, volts, minVolts, maxVolts }) => [
          name,
          voltsText(volts),
          `${minVolts} V to ${maxVolts} V`,
        ]),
      }),
      wanted.size > 0 && 'These voltages stay on. "beambench safe" takes them off.',
    ),
  });
}

function voltsByName(settings: readonly string[]): Map<string, number> {
  const wanted = new Map<string, number>();
  for (const setting of settings) {
    const [, name = '', volts] = /^(.+)=(.+)$/.exec(setting) ?? [];
    if (!name) throw new InputError(`"${setting}" should name a channel and its voltage, such as low=3.5`);
    if (wanted.has(name)) throw new InputError(`bias channel "${name}" is given twice`);
    wanted.set(name, parseNumber(volts, 'V'));
  }
  return wanted;
}

export function voltsText(volts: FoundVolts): string {
  return typeof volts === 'number' ? fixed(volts, 3, ' V') : volts;
}
