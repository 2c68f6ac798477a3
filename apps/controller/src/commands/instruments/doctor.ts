import { InstrumentError, listSerialPorts, type SerialPortFound } from '@beambench/instruments';
import { checkBench, type InstrumentCheck } from '@beambench/procedures';
import type { Command } from 'commander';
import { EXIT, type Session } from '../../session.js';
import { counted, paragraphs, table } from '../../terminal/text.js';
import { withAccess } from './access.js';
import { BENCH_HELP, withAnyBench } from './virtual-benches.js';

export function define(command: Command, session: Session): void {
  command
    .option('--bench <BENCH>', `${BENCH_HELP}; without it, only the ports are listed`)
    .action(({ bench }: { bench?: string }) => run(bench, session));
}

async function run(path: string | undefined, session: Session): Promise<void> {
  const ports = await listSerialPorts();
  const checks = path === undefined ? [] : await checksOf(path, session);
  const problems = checks.flatMap(({ problem }) => problem ?? []);
  const failure = problems.some((problem) => problem instanceof InstrumentError)
    ? EXIT.instrument
    : EXIT.badInput;
  session.answer({
    json: {
      ports,
      instruments: checks.map(({ problem, ...check }) => ({
        ...check,
        ok: !problem,
        problem: problem?.message,
      })),
    },
    text: paragraphs(
      portTable(ports),
      checks.map(verdict).join('\n'),
      path === undefined
        ? 'To check the instruments too, add --bench BENCH.'
        : `${counted(checks.length, 'instrument')} checked, ${counted(problems.length, 'problem')} found.`,
    ),
    exitCode: problems.length > 0 ? failure : EXIT.done,
  });
}

function checksOf(path: string, session: Session): Promise<InstrumentCheck[]> {
  return withAnyBench(path, (read) => withAccess(read, {}, session, (bench) => checkBench(bench, session)));
}

function portTable(ports: readonly SerialPortFound[]): string {
  if (ports.length === 0) return 'No serial ports were found.';
  return table({
    heading: ['Serial port', 'USB', 'Maker', 'Perhaps'],
    rows: ports.map(({ address, usbId = '-', maker = '-', likely = '-' }) =>
      [address, usbId, maker, likely].map(printable),
    ),
  });
}

function verdict({ role, driver, identity = '', problem, notes }: InstrumentCheck): string {
  const lines = [problem?.message ?? printable(identity), ...notes.map((note) => `note: ${note}`)];
  return [`${problem ? 'FAILED' : 'ok    '}  ${role} (${driver})`, ...lines].join('\n        ');
}

/** A device's own words must not drive the terminal. */
function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, '?');
}
