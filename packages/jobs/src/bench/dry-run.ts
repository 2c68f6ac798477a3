import { Duplex, PassThrough } from 'node:stream';
import type { Bench } from '@beambench/formats';
import { streamLink } from '@beambench/instruments';
import { InputError } from '@beambench/kernel';
import { type AccessedBench, type BenchAccess, DryRunEnded, type Outlook } from '@beambench/procedures';
import { plugOf, standInsFor } from '@beambench/virtual-bench/stand-ins';
import type { DryRun } from '../catalogue/listed.js';
import { type Context, OtherAnswer } from '../engine/job.js';
import { type Block, facts } from '../report/blocks.js';
import { counted } from '../report/words.js';

type Step = DryRun['steps'][number];

/**
 * Runs `job` against stand-ins in memory, and answers with all that it sent them. No port or socket is opened.
 * A VNA whose entry gives no sweep is taken to be sweeping round `frequencyHz`.
 */
export async function dryRun(
  bench: Bench,
  frequencyHz: number | undefined,
  { warn }: Context,
  job: (bench: AccessedBench) => Promise<unknown>,
): Promise<never> {
  const steps: Step[] = [];
  let outlook: Outlook | undefined;
  const standIns = standInsFor(bench, { frequencyHz });
  const access: BenchAccess = {
    isDryRun: true,
    warn,
    prompt: (prompt) => Promise.resolve(void steps.push({ prompt })),
    foresee: (foreseen) => (outlook = foreseen),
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
      if (error instanceof InputError && outlook?.limitsPassed.length) return false;
      throw error;
    },
  );
  const result: DryRun = { dryRun: true, steps, endedAtFirstReading: isAtReading, ...outlook };
  const ending = isAtReading
    ? ' The bytes stop at the first reading, and then show how the bench is released.'
    : '';
  const blocks = [
    transcript(steps),
    `Nothing was sent: stand-ins gave the replies.${ending}`,
    outlook && outlookFacts(outlook),
  ];
  const limit = outlook?.limitsPassed.at(0);
  throw new OtherAnswer(result, { title: 'Dry run', blocks }, limit ? new InputError(limit) : undefined);
}

function outlookFacts({
  readings,
  isAdaptive,
  referenceSweeps,
  travelDeg,
  seconds,
  assumes,
  limitsPassed,
}: Outlook): Block {
  const references = referenceSweeps > 0 ? `, and ${counted(referenceSweeps, 'reference sweep')}` : '';
  const time =
    seconds < 120
      ? `${Math.ceil(seconds)} s`
      : seconds < 7200
        ? `${Math.round(seconds / 60)} min`
        : `${(seconds / 3600).toFixed(1)} h`;
  return facts(
    ['Readings', `${isAdaptive ? 'about ' : ''}${readings.toLocaleString('en-US')}${references}`],
    travelDeg > 0 && ['Travel', `${Math.round(travelDeg).toLocaleString('en-US')}°`],
    ['Time', `about ${time}, assuming ${assumes.join(' and ')}`],
    ...(limitsPassed.length > 0
      ? limitsPassed.map((limit) => ['Refused', limit] as const)
      : [['Limits', 'none would be passed'] as const]),
  );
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
