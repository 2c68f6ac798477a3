// `measure` without an ARRAY: cuts of whatever is on the table, with nothing to compare them to.
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { cutMetrics } from '@beambench/analysis';
import { formatFrequency, readBench } from '@beambench/formats';
import { InputError } from '@beambench/kernel';
import { cutFigure, renderReport } from '@beambench/plots';
import { type AntennaOptions, measureAntenna } from '@beambench/procedures';
import { readSource } from '../../files.js';
import type { Outcome, Session } from '../../session.js';
import { fixed, paragraphs, table } from '../../terminal/text.js';
import { type AccessOptions, withAccess } from '../instruments/access.js';
import { withProgress } from './progress.js';

type Job = AntennaOptions & AccessOptions & { readonly bench: string };

export async function measureAsItIs(job: Job, session: Session): Promise<Outcome> {
  const bench = readBench(await readSource(job.bench));
  const measured = await withProgress(job, session, (following) =>
    withAccess(bench, job, session, (accessed) => measureAntenna(accessed, { ...job, ...following })),
  );
  const cuts = measured.map(({ pattern, file }) => {
    const { frequencyHz = NaN, thetaDeg, levelDb } = pattern;
    const name = formatFrequency(Math.round(frequencyHz));
    const trace = { name, anglesDeg: thetaDeg, levelsDb: levelDb, isSampled: true };
    return { frequencyHz, file, trace, measured: unlessTooShort(() => cutMetrics(pattern)) };
  });
  const metrics = {
    heading: ['Frequency', 'Peak', 'Peak level', 'Width', 'SLL'],
    rows: cuts.map(({ trace, measured }) => [
      trace.name,
      fixed(measured?.peakDeg, 2, '°'),
      fixed(measured?.peakDb, 2, ' dB'),
      fixed(measured?.hpbwDeg, 2, '°'),
      fixed(measured?.sllDb, 1, ' dB'),
    ]),
  };
  const figures = cuts.map(({ trace }) =>
    cutFigure([trace], { title: `Cut at ${trace.name}`, levelLabel: `${bench.vna?.parameter ?? ''} (dB)` }),
  );
  const report = join(job.folder, 'report.html');
  await writeFile(
    report,
    renderReport({ title: 'Measured cuts', sections: [{ blocks: [metrics, ...figures] }] }),
  );
  return {
    json: { run: job.folder, report, cuts: cuts.map(({ trace, ...cut }) => cut) },
    text: paragraphs(table(metrics), `Report: ${report}`),
  };
}

function unlessTooShort<Metrics>(find: () => Metrics): Metrics | undefined {
  try {
    return find();
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
