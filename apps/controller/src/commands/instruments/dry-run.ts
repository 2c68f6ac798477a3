import { Duplex, PassThrough } from 'node:stream';
import type { Bench } from '@beambench/formats';
import { streamLink } from '@beambench/instruments';
import { type AccessedBench, type BenchAccess, DryRunEnded } from '@beambench/procedures';
import { CommanderError } from 'commander';
import type { Session } from '../../session.js';
import { paragraphs } from '../../terminal/text.js';
import { plugOf, standInsFor } from './stand-ins.js';

type Step =
  { readonly to: string; readonly hex: string; readonly text?: string } | { readonly prompt: string };

/** Runs `job` against stand-ins in memory, and answers with all that it sent them. No port or socket is opened. */
export async function dryRun(
  bench: Bench,
  session: Session,
  job: (bench: AccessedBench) => Promise<unknown>,
): Promise<never> {
  const steps: Step[] = [];
  const standIns = standInsFor(bench);
  const access: BenchAccess = {
    isDryRun: true,
    warn: session.warn,
    prompt: (prompt) => Promise.resolve(void steps.push({ prompt })),
    openLink: (address, options) => {
      const [out, back] = [new PassThrough(), new PassThrough()];
      standIns.get(plugOf(address))?.(Duplex.from({ readable: out, writable: back }));
      const link = streamLink(Duplex.from({ readable: back, writable: out }), () => Promise.resolve(), {
        ...options,
        onTraffic: (direction, bytes) => {
          if (direction === 'sent') steps.push(sent(options.name, bytes));
        },
      });
      return Promise.resolve(link);
    },
  };
  const isAtReading = await job({ ...bench, access }).then(
    () => false,
    (error: unknown) => {
      if (error instanceof DryRunEnded) return error.isAtReading;
      throw error;
    },
  );
  session.answer({
    json: { dryRun: true, steps, endedAtFirstReading: isAtReading },
    text: paragraphs(
      transcript(steps),
      'Nothing was sent: stand-ins gave the replies.' +
        (isAtReading
          ? ' A dry run stops at its first reading, and then shows how the bench is released.'
          : ''),
    ),
  });
  // As after --help: the command has answered, and goes no further.
  throw new CommanderError(0, 'beambench.dryRun', '');
}

function sent(to: string, bytes: Buffer): Step {
  const hex = bytes
    .toString('hex')
    .toUpperCase()
    .replace(/..(?!$)/g, '$& ');
  const text = bytes.toString('latin1');
  return /^[ -~\t\r\n]+$/.test(text) ? { to, hex, text } : { to, hex };
}

function transcript(steps: readonly Step[]): string {
  let heading = '';
  return steps
    .flatMap((step) => {
      const before = heading;
      heading = 'to' in step ? `To ${step.to}:` : 'To the person at the bench:';
      const body = 'to' in step ? (step.text ? JSON.stringify(step.text) : step.hex) : step.prompt;
      return [...(heading === before ? [] : [heading]), body.replace(/^/gm, '  ')];
    })
    .join('\n');
}
