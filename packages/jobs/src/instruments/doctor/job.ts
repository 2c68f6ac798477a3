import { InstrumentError, listSerialPorts } from '@beambench/instruments';
import { checkBench, type InstrumentCheck } from '@beambench/procedures';
import { benchInput, onBench } from '../../bench/on-bench.js';
import { option } from '../../engine/fields.js';
import { defineJob } from '../../engine/job.js';
import { counted } from '../../report/words.js';

export default defineJob({
  input: {
    bench: option(
      benchInput.bench.optional(),
      'a BENCH file, or a virtual bench such as virtual:array; without it, only the ports are listed',
    ),
  },

  async run({ bench }, context) {
    const ports = await listSerialPorts();
    const checks = bench ? await onBench({ bench }, context, {}, (one) => checkBench(one, context)) : [];
    const instruments = checks.map(({ problem, ...check }) => ({
      ...check,
      ok: !problem,
      problem: problem?.message,
    }));
    const problems = checks.flatMap(({ problem }) => problem ?? []);
    const failure = problems.find((problem) => problem instanceof InstrumentError) ?? problems.at(0);
    return { result: { ports, instruments }, checks, problems, failure };
  },

  report: ({ result: { ports }, checks, problems }, { bench }) => ({
    title: bench ? `Check of ${bench.shortName}` : 'Serial ports',
    blocks: [
      ports.length === 0
        ? 'No serial ports were found.'
        : {
            heading: ['Serial port', 'USB', 'Maker', 'Perhaps'],
            rows: ports.map(({ address, usbId = '-', maker = '-', likely = '-' }) =>
              [address, usbId, maker, likely].map(oneLine),
            ),
          },
      checks.map(verdict).join('\n'),
      bench
        ? `${counted(checks.length, 'instrument')} checked, ${counted(problems.length, 'problem')} found.`
        : 'To check the instruments too, add --bench BENCH.',
    ],
  }),
});

function verdict({ role, driver, identity = '', problem, notes }: InstrumentCheck): string {
  const lines = [problem?.message ?? oneLine(identity), ...notes.map((note) => `note: ${note}`)];
  return [`${problem ? 'FAILED' : 'ok    '}  ${role} (${driver})`, ...lines].join('\n        ');
}

/** A device's own words must not pass for lines of the report. */
function oneLine(text: string): string {
  return text.replace(/\p{Cc}/gu, '?');
}
